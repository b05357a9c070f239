<% include "head.v" %>

<% include "basics.v" %>

<% include "sums.v" %>

<% include "apart.v" %>

<% include "stacks.v" %>

<% include "checker.v" %>
End Checker.

<% include "geometry.v" %>

<% for gap, members in data.clusters %>
Definition c<<loop.index0>> : tier := (<<gap>>, <<members_text(members)>>).
<% endfor %>

Definition transfers : list transfer := [
<% for each in stacks.transfers %>
  Transfer <<each>><<";" if not loop.last>>
<% endfor %>
].

<% for name, kind, listed in (("p", "stack", data.parts), ("s", "list instruction", data.scripts)) %>
<% for each in listed %>
Definition <<name>><<loop.index0>> : <<kind>> := <<each>>.
<% endfor %>
<% endfor %>

<% for batch in data.runs|batch(50) %>
Definition runs<<loop.index>> := <% for run in batch %>Low <<run>> :: <% endfor %>nil.
<% endfor %>
Definition runs := concat [<% for _ in data.runs|batch(50) %>runs<<loop.index>><<"; " if not loop.last>><% endfor %>].

<% for batch in data.lemmas|batch(50) %>
Definition lemmas<<loop.index>> : list lemma := [
<% for before, after, worth, base, script in batch %>
  Induct (Claim <<before>> <<after>> <<number(worth)>>) <<base>> [<<script|join("; ")>>]<<";" if not loop.last>>
<% endfor %>
].
<% endfor %>
Definition lemmas := concat [<% for _ in data.lemmas|batch(50) %>lemmas<<loop.index>><<"; " if not loop.last>><% endfor %>].

Definition resting : stack := <<data.resting>>.
Definition bottom : stack := <<data.bottom>>.
Definition trails : list (trail tier) := [
<% for layer, next, base in data.trails %>
  Trail <<layer>> <<next>> <<base>><<";" if not loop.last>>
<% endfor %>
].
Definition whole_run := nth <<entry>> (map stated lemmas) (Claim [] 0 [] 0 0).

Lemma transfers_improve : each (fun t => improves positions step t = true) (numbered transfers 0).
Proof. apply each_numbered, Forall_forall, forallb_forall. by_computing. Qed.

Lemma lemmas_hold : induction_holds resting bottom (numbered transfers 0) trails runs lemmas = true.
Proof. by_computing. Qed.

Theorem long_runs : long_runs_exist.
Proof.
  intros m. destruct (checker_sound positions step <<number(gadget.step.factor)>> eq_refl step_is_similar resting bottom _ transfers_improve
    trails runs lemmas eq_refl <<entry>> whole_run lemmas_hold eq_refl eq_refl eq_refl m) as (moves & points & clusters & rest).
  do 2 eexists; exists moves. refine (conj points (conj clusters _)).
  split; [apply start_filled; by_computing |].
<% if distinct %>
  split; [apply (start_distinct positions step <<number(gadget.step.factor)>> eq_refl step_is_similar _ _ origin <<tries>>); by_computing |].
<% endif %>
  exact rest.
Qed.

Print Assumptions long_runs.
