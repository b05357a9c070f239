<% macro listed(items, size=200) %>
concat [<% for batch in items|batch(size) %>

  [<% for item in batch %><<caller(item)>><<"; " if not loop.last>><<"\n   " if loop.index % 10 == 0 and not loop.last>><% endfor %>]<<";" if not loop.last>><% endfor %>]<% endmacro %>
(* An improving run for k-means. Check this file with: coqc FILE.v
<% include "versions.v" %>

   Only the statement, down to the line of equals signs, and the last theorem need to be read.
   Points and clusters are numbered from 0, in the order of the model.
<% if denominator > 1 %>
   All positions are multiplied by <<denominator>> to be whole.
<% endif %>
<% for note in notes %>
   <<note>>
<% endfor %>
*)

<% include "definitions.v" %>

<% for x in positions %>
Definition x<<loop.index0>> : N * point := (<<loop.index0>>%N, map inject_Z [<<x|join("; ")>>]%Z).
<% endfor %>

(* Each cluster's number, with its numbered points. *)
Definition state := list (N * list (N * point)).
Definition clustering (s : state) : list cluster := map (fun C => map snd (snd C)) s.
Definition start : state := [
<% for cluster in members %>
 (<<loop.index0>>%N, <% call(number) listed(cluster) %>x<<number>><% endcall %>)<<";" if not loop.last>>
<% endfor %>
].

Definition the_run_exists : Prop :=
  length (concat (clustering start)) = N.to_nat <<count>> /\ length (clustering start) = <<members|length>>%nat /\
  ~ In [] (clustering start) /\ exists P', run (N.to_nat <<moves|length>>) (clustering start) P'.

(* ============================================================================================ *)

(* Each a point, and the cluster that it goes to. *)
Definition moves : list (N * N) := (<% call(move) listed(moves) %><<move>><% endcall %>)%N.

<% include "distance.v" %>

<% include "sums.v" %>

(* ---- The cost is the sum of all squares, less each cluster's pull ---- *)

Definition square (x : point) : Q := sum (fun i => nth i x 0 * nth i x 0) (seq 0 dimension).
Definition pull (C : cluster) : Q :=
  sum (fun i => let total := sum (fun x => nth i x 0) C in total * total) (seq 0 dimension) / rational (length C).

Lemma spread_by_pull C : C <> [] -> spread C == sum square C - pull C.
Proof.
  intros filled. assert (0 < rational (length C)) as size.
  { destruct C; [easy |]. simpl length. rewrite rational_S. pose proof (rational_nonnegative (length C)). lra. }
  unfold spread, square, pull. rewrite (sum_swap _ C). generalize (seq 0 dimension); intros axes.
  induction axes as [| i axes IH]; cbn [sum fold_right]; [field; lra |].
  unfold sum in IH at 1. rewrite IH, (squares_around (fun x : point => nth i x 0)).
  unfold mean, sum, cluster, point in *. cbv zeta. field. lra.
Qed.

Lemma spread_permuted C C' : Permutation C C' -> spread C == spread C'.
Proof.
  intros H. rewrite !spread_by_pairs, (Permutation_length H), (sum_permuted _ _ _ H).
  apply Qmult_comp; [reflexivity |]. apply sum_ext; intros x. now apply sum_permuted.
Qed.

Definition improves (x : point) (rest T : cluster) : bool :=
  match rest, T with
  | _ :: _, _ :: _ => negb (Qle_bool (pull rest + pull (x :: T)) (pull (x :: rest) + pull T))
  | _, _ => false
  end.

Lemma improves_sound x S rest T others P :
  Permutation P (S :: T :: others) -> Permutation S (x :: rest) -> improves x rest T = true ->
  improving_move P (rest :: (x :: T) :: others).
Proof.
  intros HP HS H.
  assert (rest <> [] /\ T <> [] /\ pull (x :: rest) + pull T < pull rest + pull (x :: T)) as (left & joined & gain).
  { destruct rest, T; try easy. repeat split; try easy. apply Qnot_le_lt. rewrite <- Qle_bool_iff.
    now apply not_true_iff_false, negb_true_iff. }
  exists x, S, T, rest, (x :: T), others. repeat split; try easy.
  unfold cost. rewrite (sum_permuted _ _ _ HP). cbn [sum fold_right].
  rewrite (spread_permuted _ _ HS), !spread_by_pull by easy.
  change (sum square (x :: ?C)) with (square x + sum square C). unfold cluster, point in *. lra.
Qed.

(* ---- Making the moves ---- *)

(* The first entry that passes a test, and all the others. *)
Fixpoint take {A} (wanted : A -> bool) (l : list A) : option (A * list A) :=
  match l with
  | [] => None
  | a :: l' => if wanted a then Some (a, l') else
      match take wanted l' with Some (b, rest) => Some (b, a :: rest) | None => None end
  end.

Lemma take_permutes {A} wanted (l : list A) a rest : take wanted l = Some (a, rest) -> Permutation l (a :: rest).
Proof.
  revert rest; induction l as [| b l IH]; simpl; intros rest H; [easy |].
  destruct (wanted b); [now inversion H |]. destruct (take wanted l) as [[c others] |]; inversion H; subst.
  rewrite (IH _ eq_refl). apply perm_swap.
Qed.

Definition numbered {A} (n : N) (entry : N * A) : bool := N.eqb n (fst entry).

Definition make (s : state) (move : N * N) : option state :=
  match take (fun C => existsb (numbered (fst move)) (snd C)) s with
  | Some (source, s') =>
    match take (numbered (fst move)) (snd source), take (numbered (snd move)) s' with
    | Some (x, rest), Some (target, others) =>
      if improves (snd x) (map snd rest) (map snd (snd target))
      then Some ((fst source, rest) :: (fst target, x :: snd target) :: others) else None
    | _, _ => None
    end
  | None => None
  end.

Lemma make_improves s move s' : make s move = Some s' -> improving_move (clustering s) (clustering s').
Proof.
  unfold make. destruct (take _ s) as [[source s1] |] eqn:H1; [| easy].
  destruct (take _ (snd source)) as [[x rest] |] eqn:H2; [| easy].
  destruct (take _ s1) as [[target others] |] eqn:H3; [| easy].
  destruct (improves _ _ _) eqn:gain; intros H; inversion H; subst.
  apply take_permutes in H1. apply take_permutes in H2. apply take_permutes in H3. rewrite H3 in H1.
  exact (improves_sound _ _ _ _ _ _ (Permutation_map _ H1) (Permutation_map snd H2) gain).
Qed.

Fixpoint all_improve (s : state) (l : list (N * N)) : bool :=
  match l with
  | [] => true
  | move :: l' => match make s move with Some s' => all_improve s' l' | None => false end
  end.

Lemma all_improve_sound l : forall s, all_improve s l = true -> exists P', run (length l) (clustering s) P'.
Proof.
  induction l as [| move l IH]; simpl; intros s H; [eexists; constructor |].
  destruct (make s move) eqn:E; [| easy]. destruct (IH _ H) as (P' & R).
  exists P'. exact (first_move _ _ _ _ (make_improves _ _ _ E) R).
Qed.

Lemma counted {A} (l : list A) n : N.eqb (N.of_nat (length l)) n = true -> length l = N.to_nat n.
Proof. intros <-%N.eqb_eq. now rewrite Nat2N.id. Qed.

Lemma none_empty (P : list cluster) : forallb (fun C => negb (Nat.eqb (length C) 0)) P = true -> ~ In [] P.
Proof. intros H I. now apply (proj1 (forallb_forall _ _) H) in I. Qed.

Lemma moves_improve : all_improve start moves = true.
Proof. vm_cast_no_check (eq_refl true). Qed.

Theorem the_run : the_run_exists.
Proof.
  split; [apply counted; vm_compute; reflexivity |]. split; [reflexivity |].
  split; [apply none_empty; vm_compute; reflexivity |].
  rewrite <- (counted moves <<moves|length>>) by (vm_compute; reflexivity).
  exact (all_improve_sound _ _ moves_improve).
Qed.

Print Assumptions the_run.
