<% include "definitions.v" %>

<% if distinct %>
<% include "distance.v" %>
<% endif %>

Definition c : Q := <<number(constant)>>.
Definition lambda : Q := <<number(rate)>>.

<% if two_clusters %>
Definition long_runs_with_two_clusters_exist : Prop :=
<% else %>
Definition long_runs_exist : Prop :=
<% endif %>
  forall m : nat, exists P P' moves,
    length (concat P) = (<<points>>)%nat /\ length P = (<<clusters>>)%nat /\<<" (* two clusters *)" if two_clusters else " ~ In [] P /\\">>
    <<"distinct P /\\ " if distinct>>run moves P P' /\ c * lambda ^ Z.of_nat m <= rational moves<% if forcing %> /\ local_optimum P' /\
    forall n P'', run n P P'' -> local_optimum P'' -> n = moves<% endif %>.
