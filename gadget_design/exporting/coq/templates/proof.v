<% include "head.v" %>

<% include "sums.v" %>

<% include "apart.v" %>

<% include "checker.v" %>

(* ---- The construction, as data for the checker ---- *)

Definition positions : list point := [
<% for x in positions %>
  [<% for value in x %><<number(value)>><<"; " if not loop.last>><% endfor %>]<<";" if not loop.last>>
<% endfor %>
].

Definition step (x : point) : point := map Qred [
<% for row in gadget.step.matrix %>
  <% for entry in row %><<number(entry)>> * nth <<loop.index0>> x 0 + <% endfor %><<number(gadget.step.translation[loop.index0])>><<";" if not loop.last>>
<% endfor %>
].

Lemma step_is_similar x y : distance (step x) (step y) == <<number(gadget.step.factor)>> * distance x y.
Proof.
  unfold distance, step, dimension. cbn [seq sum fold_right map nth]. rewrite !Qred_correct. ring.
Qed.

Open Scope nat_scope.

<% for gap, members in data.clusters %>
Definition c<<loop.index0>> : tier := (<<gap>>, <<members_text(members)>>).
<% endfor %>

Definition transfers : list transfer := [
<% for each in stacks.transfers %>
  Transfer <<each>><<";" if not loop.last>>
<% endfor %>
].

<% for batch in data.runs|batch(50) %>
Definition runs<<loop.index>> : list (stack * list instruction) := [
<% for before, script in batch %>
  (<<before>>, [<<script|join("; ")>>])<<";" if not loop.last>>
<% endfor %>
].
<% endfor %>
Definition runs := concat [<% for _ in data.runs|batch(50) %>runs<<loop.index>><<"; " if not loop.last>><% endfor %>].

Definition lemmas : list lemma := [
<% for before, after, worth, base, script in data.lemmas %>
  Induct (Claim <<before>> <<after>> <<number(worth)>>) <<base>> [<<script|join("; ")>>]<<";" if not loop.last>>
<% endfor %>
].

Definition resting : stack := <<data.resting>>.
Definition bottom : stack := <<data.bottom>>.
Definition whole_run := nth <<entry>> (map stated lemmas) (Claim [] [] 0).

Lemma transfers_improve : forallb (improves positions step) transfers = true.
Proof. vm_compute; reflexivity. Qed.

Lemma lemmas_hold : induction_holds transfers resting bottom runs lemmas = true.
Proof. vm_compute; reflexivity. Qed.

Definition long_run :=
  checker_sound positions step <<number(gadget.step.factor)>> eq_refl step_is_similar transfers transfers_improve
    resting bottom runs lemmas eq_refl <<entry>> whole_run lemmas_hold eq_refl eq_refl.

<% if forcing %>
<% include "forced_data.v" %>

<% endif %>
Theorem long_runs : long_runs_exist.
Proof.
  intros m. destruct (long_run m) as (moves & points & clusters & improving & long).
  do 2 eexists; exists moves. refine (conj points (conj clusters (conj improving _))).
<% if forcing %>
  exact (conj long (forced_run m moves improving)).
<% else %>
  exact long.
<% endif %>
Qed.

Print Assumptions long_runs.
