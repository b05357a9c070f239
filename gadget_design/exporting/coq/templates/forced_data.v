Definition shapes : list (list member) := [
<% for members in forcing.shapes if members %>
  <<members_text(members)>><<";" if not loop.last>>
<% endfor %>
].
<% for gap, shape in forcing.tiers %>
Definition t<<loop.index0>> := (<<gap>>, <<shape>>).
<% endfor %>
Definition origin : point := [<% for value in gadget.step.fixed_point %><<number(value)>><<"; " if not loop.last>><% endfor %>].
Definition highs := [<<forcing.highs|sort|join("; ")>>].
Definition lows := [<<forcing.lows|sort|join("; ")>>].
Definition pairs : list (list (list nat)) := [
<% for rows in forcing.pairs %>
  [<% for row in rows %>[<<row|join(";")>>]<<";" if not loop.last>><% endfor %>]<<";" if not loop.last>>
<% endfor %>
].

<% for batch in forcing.cases|batch(50) %>
Definition cases<<loop.index>> : list (pile * pile * list order) := [
<% for context, before, script in batch %>
  (<<context>>, <<before>>, [<<script|join("; ")>>])<<";" if not loop.last>>
<% endfor %>
].
<% endfor %>
Definition cases := concat [<% for _ in forcing.cases|batch(50) %>cases<<loop.index>><<"; " if not loop.last>><% endfor %>].

Definition forced_lemmas : list forced_lemma := [
<% for context, before, after, base, script in forcing.lemmas %>
  Force (Passage <<context>> <<before>> <<after>>) <<base>> [<<script|join("; ")>>]<<";" if not loop.last>>
<% endfor %>
].

<% set size = forcing.shapes|length %>
Definition rest : pile := <<forcing.rest>>.
Definition floor : pile := <<forcing.floor>>.
Definition deep : pile := <<forcing.deep>>.
Definition whole_passage := nth <<entry>> (map passage_of forced_lemmas) (Passage [] [] []).
Definition look := memo (fun a => memo (summarise positions step shapes a) <<size>>) <<forcing.span + forcing.exact + 1>>.
Definition high := memo (listed highs) <<size>>.
Definition low := memo (listed lows) <<size>>.
Definition near := near_table shapes look pairs <<size>>.

(* The kernel does the computation once, at Qed. *)
Ltac by_computing := lazymatch goal with |- _ = true => vm_cast_no_check (eq_refl true) | _ => vm_compute; easy end.

Lemma look_right a i : look a i = summarise positions step shapes a i.
Proof. unfold look. now rewrite !memo_right. Qed.

Lemma far_quiet d i j : <<forcing.span>> <= d -> high i = true -> low j = true -> at_peace positions step shapes d i j.
Proof.
  apply (far_sound positions step <<number(gadget.step.factor)>> step_is_similar shapes origin) with (look := look)
    (t := <<number(forcing.tilt)>>) (exact := <<forcing.exact>>); try exact look_right; by_computing.
Qed.

Lemma forced_run m moves :
  let start := meaning positions step (before whole_run ++ tail resting bottom m) in
  let finish := meaning positions step (after whole_run ++ tail resting bottom m) in
  run moves start finish ->
  local_optimum finish /\ forall n P, run n start P -> local_optimum P -> n = moves.
Proof.
  eapply (no_choice positions step <<number(gadget.step.factor)>>) with (transfers := transfers) (shapes := shapes) (look := look)
    (span := <<forcing.span>>) (high := high) (low := low) (near := near) (rest := rest) (floor := floor) (deep := deep)
    (cases := cases) (forced_lemmas := forced_lemmas) (n := <<entry>>%N) (p := whole_passage);
  first [exact step_is_similar | exact look_right | exact far_quiet
        | apply near_table_sound, look_right | by_computing].
Qed.
