<% include "head.v" %>

<% include "basics.v" %>

<% include "sums.v" %>

<% include "apart.v" %>

<% include "centres.v" %>

<% include model.method.name ~ ".v" %>

<% include "stacks.v" %>

<% include "forcing.v" %>
End Checker.

<% include "geometry.v" %>

Definition shapes : list (list (member * nat)) := [
<% for members in data.shapes if members %>
  <<weighted_text(members)>><<";" if not loop.last>>
<% endfor %>
].
<% for gap, shape in data.tiers %>
Definition t<<loop.index0>> := (<<gap>>, <<shape>>).
<% endfor %>

<% for batch in data.cases|batch(50) %>
Definition cases<<loop.index>> : list (pile * list order) := [
<% for before, script in batch %>
  (<<before>>, [<<script|join("; ")>>])<<";" if not loop.last>>
<% endfor %>
].
<% endfor %>
Definition cases := concat [<% for _ in data.cases|batch(50) %>cases<<loop.index>><<"; " if not loop.last>><% endfor %>].

Definition lemmas : list lemma := [
<% for before, after, worth, base, script in data.lemmas %>
  Induct <<before>> <<after>> <<number(worth)>> <<base>> [<<script|join("; ")>>]<<";" if not loop.last>>
<% endfor %>
].

Definition rest : pile := <<data.rest>>.
Definition floor : pile := <<data.floor>>.
Definition trails : list (trail (nat * nat)) := [
<% for layer, next, base in data.trails %>
  Trail <<layer>> <<next>> <<base>><<";" if not loop.last>>
<% endfor %>
].
Definition whole := hd (Induct [] 0 [] 0 0 0 []) lemmas.
Definition units : list Q := [<% for unit in data.units %><<number(unit)>><<"; " if not loop.last>><% endfor %>].
Definition down := Bound <% for each in data.far.down %><<number(each)>> <% endfor %>.
Definition up := Bound <% for each in data.far.up %><<number(each)>> <% endfor %>.
Definition located := memo (fun name => memo (fun level => place positions step 0 (name, level)) <<data.far.span + model.reach|sum + 1>>) (length positions).
Definition look := memo (fun a => memo (summarise shapes located (nth 0 units 1%Q) a) <<data.shapes|length>>) <<model.reach|sum + 1>>.
Definition peers := partners <<number(gadget.step.factor)>> origin shapes located <<data.far.span>> units down up.

Lemma located_right name level : located name level = place positions step 0 (name, level).
Proof. unfold located. now rewrite !memo_right. Qed.

Lemma look_right a i : look a i = summarise shapes located (nth 0 units 1%Q) a i.
Proof. unfold look. now rewrite !memo_right. Qed.

Lemma peers_sound d i j : admits (peers j) d i = true -> at_peace positions step shapes d i j.
Proof. apply (partners_sound positions step <<number(gadget.step.factor)>> eq_refl step_is_similar); first [exact located_right | by_computing]. Qed.

Lemma lemmas_hold : forcing_holds shapes located units peers look rest floor trails cases lemmas = true.
Proof. by_computing. Qed.

Theorem long_runs : long_runs_exist.
Proof.
  intros m. destruct (no_choice positions step <<number(gadget.step.factor)>> eq_refl step_is_similar _ _ shapes located located_right units
    peers peers_sound look look_right rest floor trails cases lemmas whole m lemmas_hold eq_refl eq_refl eq_refl eq_refl) as (moves & long & sure).
  set (top := stacked shapes (before whole)) in *. destruct (sure _ (reflexivity _)) as ((E & steps & ends) & others).
  match type of steps with run _ ?P _ => exists P, E, moves end.
  split; [refine (eq_trans (proj1 (size_meaning _ _ _)) (proj1 (size_tail _ _ _ _))) |].
  split; [refine (eq_trans (proj2 (size_meaning _ _ _)) (proj2 (size_tail _ _ _ _))) |].
  split; [apply start_filled; by_computing |].
<% if distinct %>
  split; [apply (start_distinct positions step <<number(gadget.step.factor)>> eq_refl step_is_similar _ _ origin <<tries>>); by_computing |].
<% endif %>
  exact (conj steps (conj long (conj ends others))).
Qed.

Print Assumptions long_runs.
