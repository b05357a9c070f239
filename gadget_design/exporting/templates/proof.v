(* Long improving runs for k-means. Check this file with: coqc FILE.v

   Only the statement, down to the line of equals signs, and the last theorem need to be read.
   Its m is <<data.level + 1>> less than the number of gadgets of the construction. *)

<% include "statement.v" %>

(* ============================================================================================ *)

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
<% for each in data.transfers %>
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
<% for before, after, worth, base, script in lemmas %>
  Induct (Claim <<before>> <<after>> <<number(worth)>>) <<base>> [<<script|join("; ")>>]<<";" if not loop.last>>
<% endfor %>
].

Definition resting : stack := <<data.resting>>.
Definition bottom : stack := <<data.bottom>>.
Definition whole_run := nth <<entry>> (map stated lemmas) (Claim [] [] 0).

Theorem long_runs : long_runs_exist.
Proof.
  refine (checker_sound positions step _ _ step_is_similar transfers _
            resting bottom runs lemmas _ <<entry>> whole_run _ _ _); vm_compute; reflexivity.
Qed.

Print Assumptions long_runs.
