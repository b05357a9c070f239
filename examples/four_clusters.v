(* Hartigan-Wong can take exponentially many moves with four clusters on the line.
   Check this file with: coqc four_clusters.v

   Only the statement, down to the line of equals signs, and the last theorem need to be read.
   The cost, a move and a run are defined as in the files of gadget-design export --to coq.
   A run may take any improving move, not only the best one of a point, and points may coincide.
*)

From Coq Require Import Bool Arith ZArith List Permutation QArith Lia Lqa. Import ListNotations.

(* A point is the list of its coordinates, and a clustering is a list of clusters. *)
Definition dimension : nat := 1.
Definition point := list Q.
Definition cluster := list point.

Definition sum {A} (f : A -> Q) (l : list A) : Q := fold_right (fun a total => f a + total) 0 l.
Definition rational (n : nat) : Q := inject_Z (Z.of_nat n).

(* The k-means cost: the squared distance of each point from the mean of its cluster. *)
Definition mean (C : cluster) (i : nat) : Q := sum (fun x => nth i x 0) C / rational (length C).
Definition spread (C : cluster) : Q :=
  sum (fun i => sum (fun x => (nth i x 0 - mean C i) * (nth i x 0 - mean C i)) C) (seq 0 dimension).
Definition cost (P : list cluster) : Q := sum spread P.

(* One point goes from a cluster S to a cluster T, none is or becomes empty, and the cost falls. *)
Definition improving_move (P P' : list cluster) : Prop :=
  exists x S T S' T' others,
    Permutation P (S :: T :: others) /\ Permutation P' (S' :: T' :: others) /\
    Permutation S (x :: S') /\ Permutation T' (x :: T) /\ S' <> [] /\ T <> [] /\
    cost P' < cost P.

Inductive run : nat -> list cluster -> list cluster -> Prop :=
| no_move P : run 0 P P
| first_move n P P' P'' : improving_move P P' -> run n P' P'' -> run (S n) P P''.

(* With 24 m + 5 points in four clusters, some run has at least (4/3)^(m - 1) moves. *)
Definition long_runs_with_four_clusters_exist : Prop :=
  forall m : nat, (1 <= m)%nat -> exists P P' moves,
    length (concat P) = (24 * m + 5)%nat /\ length P = 4%nat /\ ~ In [] P /\
    run moves P P' /\ (4 ^ (m - 1) <= 3 ^ (m - 1) * moves)%nat.

(* ============================================================================================ *)

(* ---- Facts that some versions of the standard library lack, or name otherwise ---- *)

Lemma length_of_app {A} (l r : list A) : length (l ++ r) = (length l + length r)%nat.
Proof. induction l; simpl; congruence. Qed.

Lemma length_of_map {A B} (f : A -> B) l : length (map f l) = length l.
Proof. induction l; simpl; congruence. Qed.

Lemma repeat_app {A} (x : A) a b : repeat x (a + b) = repeat x a ++ repeat x b.
Proof. induction a; simpl; congruence. Qed.

Lemma count_occ_app {A} same (l r : list A) x :
  count_occ same (l ++ r) x = (count_occ same l x + count_occ same r x)%nat.
Proof. induction l; simpl; [| destruct same]; simpl; congruence. Qed.

Lemma Permutation_count_occ {A} same (l r : list A) :
  Permutation l r <-> forall x, count_occ same l x = count_occ same r x.
Proof.
  split; [induction 1; intros z; simpl; repeat destruct same; congruence |].
  revert r. induction l as [| a l IH]; intros r H.
  { rewrite (proj1 (count_occ_inv_nil same r) (fun x => eq_sym (H x))). constructor. }
  destruct (in_split a r) as (u & v & ->); [apply (count_occ_In same); rewrite <- H, count_occ_cons_eq; auto with arith |].
  apply Permutation_cons_app, IH. intros x. specialize (H x). rewrite count_occ_app in *. simpl in H. destruct same; lia.
Qed.

(* The idea. Two clusters sit far to the left and two far to the right. Between them lie m levels
   of points, each level s times as large as the one below, and each with a charge from 0 to 6
   that says how its points are shared out. A round uses up 3 units of one level's charge. Its
   moves tilt the clusters so much that the small points of the next level can go backwards, which
   gives that level 4 units. So each level plays 4/3 times as many rounds as the one above. *)

(* ---- The cost of clusters of integers ---- *)

Definition embed (l : list Z) : cluster := map (fun x => [inject_Z x]) l.
Definition total (l : list Z) : Z := fold_right Z.add 0%Z l.
Definition size (l : list Z) : Z := Z.of_nat (length l).

Lemma size_cons x l : size (x :: l) = (size l + 1)%Z.
Proof. unfold size; cbn [length]; lia. Qed.

Lemma size_permuted l r : Permutation l r -> size l = size r.
Proof. intros H. unfold size. now rewrite H. Qed.

Lemma total_app l r : total (l ++ r) = (total l + total r)%Z.
Proof. induction l; simpl; lia. Qed.

Lemma total_permuted l r : Permutation l r -> total l = total r.
Proof. induction 1; simpl; lia. Qed.

Lemma sum_permuted {A} (f : A -> Q) l r : Permutation l r -> sum f l == sum f r.
Proof. induction 1; simpl; lra. Qed.

Definition squares (l : list Z) : Q := sum (fun x => inject_Z x * inject_Z x) l.

Lemma squares_around z l :
  sum (fun x => (nth 0 x 0 - z) * (nth 0 x 0 - z)) (embed l) ==
  squares l - 2 * z * inject_Z (total l) + z * z * inject_Z (size l).
Proof.
  induction l; [cbn; ring |]. rewrite size_cons. unfold squares in *. simpl.
  rewrite IHl, !inject_Z_plus. ring.
Qed.

Lemma spread_embed l : 0 < inject_Z (size l) ->
  spread (embed l) == squares l - inject_Z (total l) * inject_Z (total l) / inject_Z (size l).
Proof.
  intros H. unfold spread. simpl. rewrite squares_around.
  assert (mean (embed l) 0 == inject_Z (total l) / inject_Z (size l)) as ->; [| field; lra].
  unfold mean, embed. rewrite length_of_map. apply Qdiv_comp; [clear H | reflexivity].
  induction l; simpl; [reflexivity | now rewrite IHl, inject_Z_plus].
Qed.

(* The square of the distance from x to the mean of l, times the square of the size of l. *)
Definition away (x : Z) (l : list Z) : Z := (size l * x - total l) * (size l * x - total l).

Lemma spread_joined x l l' : (0 < size l)%Z -> Permutation l' (x :: l) ->
  spread (embed l') ==
  spread (embed l) + inject_Z (away x l) * / (inject_Z (size l) * (inject_Z (size l) + 1)).
Proof.
  rewrite Zlt_Qlt. change (inject_Z 0) with 0. intros H E.
  assert (inject_Z (size l') == inject_Z (size l) + 1) as grown
    by now rewrite (size_permuted _ _ E), size_cons, inject_Z_plus.
  rewrite !spread_embed, grown by lra. unfold squares, away, Z.sub.
  rewrite (sum_permuted _ _ _ E), (total_permuted _ _ E). simpl.
  repeat rewrite ?inject_Z_mult, ?inject_Z_plus, ?inject_Z_opp. field. lra.
Qed.

(* If the two clusters are equally large without x, it gains by going to the nearer mean. *)
Lemma nearer_improves x S T S' T' others P P' :
  Permutation P (embed S :: embed T :: others) -> Permutation P' (embed S' :: embed T' :: others) ->
  Permutation S (x :: S') -> Permutation T' (x :: T) ->
  (0 < size T)%Z -> size S' = size T -> (away x T < away x S')%Z -> improving_move P P'.
Proof.
  intros HP HP' HS HT filled equal nearer.
  exists [inject_Z x], (embed S), (embed T), (embed S'), (embed T'), others.
  repeat split; try assumption.
  - exact (Permutation_map _ HS).
  - exact (Permutation_map _ HT).
  - destruct S'; [now rewrite <- equal in filled | discriminate].
  - now destruct T.
  - unfold cost. rewrite (sum_permuted _ _ _ HP), (sum_permuted _ _ _ HP'). cbn [sum fold_right].
    rewrite (spread_joined x S' S), (spread_joined x T T'), equal by (assumption || lia).
    rewrite Zlt_Qlt in filled, nearer. change (inject_Z 0) with 0 in filled.
    set (weight := / _). assert (0 < weight) by (apply Qinv_lt_0_compat; nra). nra.
Qed.

Lemma run_app a b P P' P'' : run a P P' -> run b P' P'' -> run (a + b) P P''.
Proof. induction 1; simpl; eauto using run. Qed.

(* ---- Four clusters, and one move between them ---- *)

Open Scope Z_scope.

Inductive name := A | B | C | D.
Scheme Equality for name.
Definition on_left (k : name) : bool := match k with A | C => true | B | D => false end.

Definition state := name -> list Z.
Definition clustering (F : state) : list cluster := map (fun k => embed (F k)) [A; B; C; D].

(* The height of a cluster is its sum, measured away from the middle. A point x that leaves the
   cluster k for the other side adds lift k x to the heights of both. *)
Definition height (F : state) (k : name) : Z := if on_left k then - total (F k) else total (F k).
Definition lift (k : name) (x : Z) : Z := if on_left k then x else - x.
Definition raise (h : name -> Z) (from to : name) (y : Z) (k : name) : Z :=
  if name_beq k from || name_beq k to then h k + y else h k.

(* Every cluster has N points, but for one that has an extra point and so makes the next move. *)
Definition sizes (N : Z) (large : name) (F : state) : Prop :=
  forall k, size (F k) = if name_beq k large then N + 1 else N.

Definition only (k : name) (x : Z) : state := fun j => if name_beq j k then [x] else [].
Definition join (F G : state) : state := fun k => F k ++ G k.
Infix "+++" := join (at level 60, right associativity).

(* The order of the points within a cluster does not matter. *)
Definition same (F G : state) : Prop := forall k, Permutation (F k) (G k).

Definition hit (x z : Z) : nat := if Z.eq_dec x z then 1%nat else 0%nat.

Lemma count_cons x l z : count_occ Z.eq_dec (x :: l) z = (hit x z + count_occ Z.eq_dec l z)%nat.
Proof. unfold hit. simpl. now destruct Z.eq_dec. Qed.

(* Proves that two concatenations are permutations of each other, by counting each value. *)
Ltac by_counting :=
  apply (Permutation_count_occ Z.eq_dec); intro;
  repeat (rewrite count_cons || rewrite count_occ_app); cbn [count_occ]; lia.

Definition neighbour (k : name) : name := match k with A => C | B => D | C => A | D => B end.

Lemma two_in_front from to F : on_left to = negb (on_left from) ->
  Permutation (clustering F) (map (fun k => embed (F k)) [from; to; neighbour from; neighbour to]).
Proof.
  intros sides. apply Permutation_map, (Permutation_count_occ name_eq_dec).
  destruct from, to; try discriminate; now intros [].
Qed.

(* A move across. The first inequality keeps the left mean to the left of the right one. Given
   that, the second says that x lies on the receiver's side of their midpoint. *)
Lemma crossing N from to x F R :
  0 < N -> sizes N from F -> on_left to = negb (on_left from) -> same F (only from x +++ R) ->
  0 < height F from + height F to + lift from x ->
  height F to - height F from < (2 * N + 1) * lift from x ->
  exists G, improving_move (clustering F) (clustering G) /\ same G (only to x +++ R) /\
    sizes N to G /\ forall k, height G k = raise (height F) from to (lift from x) k.
Proof.
  intros filled Hsize sides E apart nearer.
  pose (G k := if name_beq k from then R k else only to x k ++ F k).
  assert (Permutation (F from) (x :: R from) /\ size (F to) = N) as [Ffrom Sto].
  { rewrite (Hsize to), (E from). now destruct from, to. }
  assert (size (R from) = N) as Sfrom.
  { apply size_permuted in Ffrom. rewrite Hsize, size_cons in Ffrom.
    destruct from; simpl in Ffrom; lia. }
  exists G. split; [| split; [| split]].
  - eapply (nearer_improves x (F from) (F to) (R from) (x :: F to));
      [exact (two_in_front from to F sides) | | try easy; try lia ..].
    + rewrite (two_in_front from to G sides). now destruct from, to.
    + unfold away, height, lift in *. rewrite Sfrom, Sto.
      rewrite (total_permuted _ _ Ffrom), sides in apart, nearer.
      change (total (x :: R from)) with (x + total (R from)) in *.
      destruct (on_left from); cbn [negb] in *; nia.
  - intros k. specialize (E k). destruct from, to; try discriminate; destruct k; cbn in *; auto.
  - intros k. specialize (Hsize k).
    destruct from, to; try discriminate; destruct k; unfold G; simpl in *; rewrite ?size_cons; lia.
  - intros k. apply total_permuted in Ffrom. unfold raise, height, lift.
    destruct from, to; try discriminate; destruct k; unfold G; simpl in *; lia.
Qed.

(* ---- One round ---- *)

(* The points of a level with unit u lie at 2 u and -3 u. A point is charged if it is on the wrong
   side of 0 for its cluster. It is spent by going across, and restored by coming back. *)
Definition charged (k : name) (u : Z) : Z := if on_left k then 2 * u else -3 * u.
Definition spent (k : name) (u : Z) : Z := if on_left k then -3 * u else 2 * u.

Inductive kind := Spend | Restore.
Definition move : Type := kind * name * name. (* from the first cluster to the second *)

(* A level spends, and the level below it is restored. *)
Definition round : list move := [
  (Spend, A, B); (Restore, B, C);
  (Spend, C, B); (Restore, B, C); (Restore, C, D);
  (Spend, D, A); (Restore, A, B); (Restore, B, C);
  (Spend, C, B); (Restore, B, C); (Restore, C, D);
  (Spend, D, A); (Restore, A, D);
  (Spend, D, C);
  (Spend, C, D); (Restore, D, A); (Restore, A, B);
  (Spend, B, C); (Restore, C, D); (Restore, D, A);
  (Spend, A, D); (Restore, D, A);
  (Spend, A, D); (Restore, D, A); (Restore, A, B);
  (Spend, B, C); (Restore, C, B);
  (Spend, B, A)
].

(* The lowest level has nothing to restore. *)
Definition lowest_round : list move :=
  concat (repeat [(Spend, A, B); (Spend, B, C); (Spend, C, D); (Spend, D, A)] 3).

(* The point that moves, if the spending level has the unit u and the level below it v. *)
Definition carried (u v : Z) (how : kind) (from : name) : Z :=
  match how with Spend => charged from u | Restore => spent from v end.

Fixpoint sent (u v : Z) (moves : list move) : state :=
  match moves with
  | [] => fun _ => []
  | (how, from, _) :: later => only from (carried u v how from) +++ sent u v later
  end.

Fixpoint received (u v : Z) (moves : list move) : state :=
  match moves with
  | [] => fun _ => []
  | (how, from, to) :: later => only to (carried u v how from) +++ received u v later
  end.

(* A test of the moves that does not depend on m. The heights have changed by high k * u + low k * v
   so far. Spending can climb any slope within the bounds below. Restoring has to go down by at
   least u, which outweighs all multiples of v that occur. *)
Fixpoint playable (large : name) (high low : name -> Z) (moves : list move) : Prop :=
  match moves with
  | [] => True
  | (how, from, to) :: later =>
      (from = large /\ on_left to = negb (on_left from)) /\
      (0 <= high from <= 15 /\ 0 <= high to <= 15 /\ -20 <= low from <= 0 /\ -20 <= low to <= 0) /\
      match how with Spend => True | Restore => high to < high from end /\
      playable to (raise high from to (lift from (carried 1 0 how from)))
                  (raise low from to (lift from (carried 0 1 how from))) later
  end.

Lemma round_playable : playable A (fun _ => 0) (fun _ => 0) round.
Proof. vm_compute. repeat split; discriminate. Qed.

Lemma lowest_round_playable : playable A (fun _ => 0) (fun _ => 0) lowest_round.
Proof. vm_compute. repeat split; discriminate. Qed.

(* Playable moves improve, whatever points R stay behind, as long as the heights start equal. *)
Lemma play N H u v : 7 <= N -> 0 <= v -> (6 * N + 23) * v < u -> u <= H ->
  forall moves large high low F R, playable large high low moves ->
  same F (sent u v moves +++ R) -> sizes N large F ->
  (forall k, height F k = H + high k * u + low k * v) ->
  exists G, run (length moves) (clustering F) (clustering G) /\ same G (received u v moves +++ R).
Proof.
  intros many small steep far. assert (65 * v < u) by nia.
  induction moves as [| [[how from] to] later IH]; intros large high low F R OK E Hsize Hheight.
  { exists F. split; [constructor | exact E]. }
  destruct OK as ((<- & sides) & bounds & downhill & OK). pose (x := carried u v how from).
  destruct (crossing N from to x F (sent u v later +++ R)) as (F' & first & E' & Hsize' & Hheight');
    try assumption; try lia.
  - intros k. rewrite (E k). cbn [sent]. unfold join. now rewrite app_assoc.
  - rewrite !Hheight. assert (-3 * v <= lift from x).
    { unfold x, lift, carried, charged, spent. destruct how, (on_left from); lia. }
    nia.
  - rewrite !Hheight. assert ((low to - low from) * v <= 20 * v) by nia.
    unfold x, lift, carried, charged, spent. destruct how.
    + assert ((high to - high from) * u <= 15 * u) by nia. destruct (on_left from); nia.
    + assert ((high to - high from) * u <= - u) by nia. destruct (on_left from); nia.
  - destruct (IH _ _ _ F' (only to x +++ R) OK) as (G & rest & EG); try assumption.
    + intros k. rewrite (E' k). apply Permutation_app_swap_app.
    + intros k. rewrite Hheight'. unfold raise, x, lift, carried, charged, spent. rewrite Hheight.
      destruct (_ || _), how, (on_left from); ring.
    + exists G. split; [exact (first_move _ _ _ _ first rest) |].
      intros k. rewrite (EG k). cbn [received]. unfold join. fold x. by_counting.
Qed.

(* ---- The charges alone ---- *)

Open Scope nat_scope.

(* Level i plays the moves, and so turns one list of charges into another. The top level comes
   first in a list, so the number of a level is the length of the tail behind it. *)
Inductive plays : nat -> list move -> list nat -> list nat -> Prop :=
| lowest c : c <= 3 -> plays 0 lowest_round [3 + c] [c]
| upper c d cs : c <= 3 -> d <= 2 ->
    plays (S (length cs)) round (3 + c :: d :: cs) (c :: 4 + d :: cs)
| further_down i moves c cs cs' : plays i moves cs cs' -> plays i moves (c :: cs) (c :: cs').

Definition at_most (n : nat) : list nat -> Prop := Forall (fun c => c <= n).

Lemma plays_length i moves cs cs' : plays i moves cs cs' -> length cs' = length cs /\ i < length cs.
Proof. induction 1; simpl; lia. Qed.

Lemma plays_at_most i moves cs cs' : plays i moves cs cs' -> at_most 6 cs -> at_most 6 cs'.
Proof.
  unfold at_most. induction 1; intros F; inversion_clear F as [| ? ? first rest]; constructor; auto; try lia.
  inversion_clear rest. constructor; [lia | assumption].
Qed.

Lemma plays_playable i moves cs cs' : plays i moves cs cs' ->
  playable A (fun _ => 0%Z) (fun _ => 0%Z) moves /\ 3 <= length moves.
Proof.
  induction 1; [| | assumption]; split; auto using round_playable, lowest_round_playable; simpl; lia.
Qed.

(* The lowest level with a charge of 3 or more finds room in the level below. *)
Lemma drained_or_plays cs : at_most 6 cs -> at_most 2 cs \/ exists i moves cs', plays i moves cs cs'.
Proof.
  induction 1 as [| c cs Hc _ [drained | (i & moves & cs' & H)]];
    [now left; constructor | | eauto 6 using plays].
  destruct (le_lt_dec c 2); [now left; constructor | right]. replace c with (3 + (c - 3)) by lia.
  destruct drained; do 3 eexists; [apply lowest | apply upper]; lia.
Qed.

(* A unit of charge is worth 4/3 of one a level down, so only the lowest round loses any worth. *)
Fixpoint worth (cs : list nat) : nat :=
  match cs with [] => 0 | c :: lower => c * 4 ^ length lower + 3 * worth lower end.

Lemma plays_worth i moves cs cs' : plays i moves cs cs' -> worth cs <= worth cs' + 3 ^ length cs.
Proof.
  induction 1 as [| | i moves c cs cs' H]; cbn [worth length Nat.pow]; try lia.
  apply plays_length in H as [-> _]. lia.
Qed.

Lemma drained_worth cs : at_most 2 cs -> worth cs <= worth (repeat 2 (length cs)).
Proof. induction 1; cbn [worth length repeat]; rewrite ?repeat_length; nia. Qed.

Close Scope nat_scope.

(* ---- The points ---- *)

Section Points.
Variable m : nat.
Let N := 6 * Z.of_nat m + 1.
Let s := 40 * (Z.of_nat m + 1).

(* The unit of level i is s^i. The factor s must outgrow 6 N for restoring moves to improve. *)
Fixpoint unit_of (i : nat) : Z := match i with O => 1 | S j => s * unit_of j end.
Definition unit_below (i : nat) : Z := match i with O => 0 | S j => unit_of j end.
Fixpoint units_sum (i : nat) : Z := match i with O => 0 | S j => unit_of j + units_sum j end.

(* Each cluster has six points of each level, and the charge says how many of them are charged. *)
Definition level (u : Z) (c : nat) : state :=
  fun k => repeat (charged k u) c ++ repeat (spent k u) (6 - c).

Fixpoint levels (cs : list nat) : state :=
  match cs with
  | [] => fun _ => []
  | c :: lower => level (unit_of (length lower)) c +++ levels lower
  end.

(* These five points never move. They keep the sides apart and make the four heights equal. *)
Definition anchors : state :=
  only A 0 +++ fun k => [if on_left k then - unit_of m + 6 * units_sum m else unit_of m].

Definition at_rest (cs : list nat) : state := levels cs +++ anchors.

Lemma unit_grows i j : (i < j)%nat -> 0 < unit_of i /\ s * unit_of i <= unit_of j.
Proof.
  assert (40 <= s) by lia. assert (0 < unit_of i) by (induction i; cbn [unit_of]; nia).
  induction 1; cbn [unit_of]; nia.
Qed.

Lemma levels_size cs k : at_most 6 cs -> size (levels cs k) = 6 * Z.of_nat (length cs).
Proof.
  unfold size. induction 1; [reflexivity |]. cbn [levels length]. unfold join, level.
  rewrite !length_of_app, !repeat_length. lia.
Qed.

Lemma rest_sizes cs F : length cs = m -> at_most 6 cs -> same F (at_rest cs) -> sizes N A F.
Proof.
  intros Hm Hcs E k. pose proof (levels_size cs k Hcs). unfold size, at_rest, same, join in *.
  rewrite (E k), length_of_app. destruct k; cbn [name_beq]; simpl length; lia.
Qed.

Lemma total_repeat x n : total (repeat x n) = Z.of_nat n * x.
Proof. induction n; cbn [repeat total fold_right]; unfold total in *; lia. Qed.

(* The levels add some h to every height, and on the left the anchors make up for the difference. *)
Lemma levels_total cs : at_most 6 cs -> exists h, - unit_of (length cs) <= 2 * h /\
  forall k, total (levels cs k) = if on_left k then - h - 6 * units_sum (length cs) else h.
Proof.
  induction 1 as [| c cs Hc _ (h & bound & IH)]; [exists 0; split; [easy | now intros []] |].
  exists (h + (12 - 5 * Z.of_nat c) * unit_of (length cs)).
  cbn [length unit_of units_sum levels]. split.
  - destruct (unit_grows (length cs) (S (length cs))) as [positive _]; [lia |].
    assert (40 <= s) by lia. clearbody s. nia.
  - intros k. unfold join, level, charged, spent.
    rewrite !total_app, !total_repeat, IH, Nat2Z.inj_sub by assumption. destruct (on_left k); ring.
Qed.

Lemma rest_heights cs F : length cs = m -> at_most 6 cs -> same F (at_rest cs) ->
  exists H, unit_of m <= 2 * H /\ forall k, height F k = H.
Proof.
  intros Hm (h & bound & Htotal)%levels_total E. rewrite Hm in *.
  exists (unit_of m + h). split; [lia |].
  intros k. unfold height. rewrite (total_permuted _ _ (E k)). unfold at_rest, anchors, join.
  rewrite !total_app, Htotal. destruct k; cbn [on_left only name_beq total fold_right]; lia.
Qed.

(* Between the charges c and n + c, only n points of each cluster differ. *)
Lemma level_split u n c : (n + c <= 6)%nat -> exists R, forall k,
  Permutation (level u (n + c) k) (repeat (charged k u) n ++ R k) /\
  Permutation (level u c k) (repeat (spent k u) n ++ R k).
Proof.
  exists (fun k => repeat (charged k u) c ++ repeat (spent k u) (6 - (n + c))). unfold level.
  replace (6 - c)%nat with (n + (6 - (n + c)))%nat by lia. split; rewrite repeat_app; by_counting.
Qed.

(* In a round each cluster sends, and receives, just the points by which the charges change. *)
Lemma plays_trades i moves cs cs' : plays i moves cs cs' -> exists R,
  same (levels cs) (sent (unit_of i) (unit_below i) moves +++ R) /\
  same (levels cs') (received (unit_of i) (unit_below i) moves +++ R).
Proof.
  induction 1 as [c Hc | c d cs Hc Hd | i moves c cs cs' H (R & before & after)];
    cbn [levels length unit_below].
  - generalize (unit_of 0); intros u. destruct (level_split u 3 c) as [R HR]; [lia |]. exists R.
    split; intros k; unfold join; destruct (HR k) as [before after]; rewrite ?before, ?after;
      destruct k; cbn -[Z.mul]; by_counting.
  - generalize (unit_of (S (length cs))), (unit_of (length cs)); intros u v.
    destruct (level_split u 3 c) as [U HU], (level_split v 4 d) as [V HV]; try lia.
    exists (U +++ V +++ levels cs).
    split; intros k; unfold join; destruct (HU k) as [U1 U2], (HV k) as [V1 V2];
      rewrite ?U1, ?U2, ?V1, ?V2; destruct k; cbn -[Z.mul]; by_counting.
  - apply plays_length in H as [-> _]. exists (level (unit_of (length cs)) c +++ R).
    split; intros k; unfold join at 1;
      rewrite ?(before k), ?(after k); apply Permutation_app_swap_app.
Qed.

(* So a round of the charges is a run of the points, from rest to rest. *)
Lemma plays_runs i moves cs cs' F :
  plays i moves cs cs' -> length cs = m -> at_most 6 cs -> same F (at_rest cs) ->
  exists G, run (length moves) (clustering F) (clustering G) /\ same G (at_rest cs').
Proof.
  intros Hplays Hm Hcs E.
  destruct (plays_length _ _ _ _ Hplays) as [_ Hi], (plays_playable _ _ _ _ Hplays) as [OK _].
  destruct (plays_trades _ _ _ _ Hplays) as (R & before & after).
  destruct (rest_heights cs F Hm Hcs E) as (H & far & flat).
  destruct (unit_grows i m) as [positive smaller]; [lia |].
  assert (0 <= unit_below i /\ (6 * N + 23) * unit_below i < unit_of i) as [small steep].
  { destruct i as [| j]; cbn [unit_of unit_below]; [lia |]. destruct (unit_grows j m); nia. }
  assert (2 * unit_of i <= s * unit_of i) by (apply Z.mul_le_mono_nonneg_r; lia).
  destruct (play N H (unit_of i) (unit_below i)) with (5 := OK) (F := F) (R := R +++ anchors)
    as (G & Hrun & EG); try assumption; try lia.
  - intros k. rewrite (E k). unfold at_rest, join. now rewrite (before k), app_assoc.
  - now apply (rest_sizes cs).
  - intros k. rewrite flat. ring.
  - exists G. split; [assumption |].
    intros k. rewrite (EG k). unfold at_rest, join. now rewrite (after k), app_assoc.
Qed.

(* ---- The run ---- *)

Open Scope nat_scope.

(* Play until there are n moves or all levels are drained. Thus we need not show that play ends. *)
Lemma keep_playing n : forall cs F, length cs = m -> at_most 6 cs -> same F (at_rest cs) ->
  exists moves P', run moves (clustering F) P' /\
    (n <= moves \/ 3 * worth cs <= 3 * worth (repeat 2 m) + 3 ^ m * moves).
Proof.
  induction n as [| n IH]; intros cs F Hm Hcs E.
  { exists 0, (clustering F). split; [constructor | now left]. }
  destruct (drained_or_plays cs Hcs) as [drained%drained_worth | (i & moves & cs' & H)].
  { exists 0, (clustering F). split; [constructor | rewrite Hm in drained; lia]. }
  destruct (plays_runs _ _ _ _ F H Hm Hcs E) as (G & first & EG).
  destruct (plays_length _ _ _ _ H) as [Hm' _], (plays_playable _ _ _ _ H) as [_ long].
  destruct (IH cs' G) as (more & P' & rest & count); [lia | eauto using plays_at_most | assumption |].
  exists (length moves + more), P'. split; [exact (run_app _ _ _ _ _ first rest) |].
  apply plays_worth in H. rewrite Hm in H. nia.
Qed.

End Points.

Lemma clustering_shape N F : 0 < N -> sizes N A F ->
  Z.of_nat (length (concat (clustering F))) = 4 * N + 1 /\ ~ In [] (clustering F).
Proof.
  intros filled Hsize. split.
  - generalize (Hsize A), (Hsize B), (Hsize C), (Hsize D). unfold clustering, size, embed.
    cbn [map concat name_beq]. rewrite !length_of_app, !length_of_map. cbn [length]. lia.
  - intros (k & empty%map_eq_nil & _)%in_map_iff. specialize (Hsize k). rewrite empty in Hsize.
    change (size []) with 0 in Hsize. destruct (name_beq k A); lia.
Qed.

Open Scope nat_scope.

(* At the start only the top level can play. Its third unit of charge is worth 4^(m - 1). *)
Theorem long_runs : long_runs_with_four_clusters_exist.
Proof.
  intros [| top] Hm; [lia |]. replace (S top - 1) with top by lia.
  pose (cs := 3 :: repeat 2 top). pose (F := at_rest (S top) cs).
  assert (length cs = S top) as Hlength by (simpl; now rewrite repeat_length).
  assert (at_most 6 cs) as Hcs
    by (constructor; [| apply Forall_forall; intros c ->%repeat_spec]; lia).
  assert (same F (at_rest (S top) cs)) as E by now intros k.
  destruct clustering_shape with (2 := rest_sizes _ _ _ Hlength Hcs E) as [points filled]; [lia |].
  destruct (keep_playing _ (4 ^ top) _ _ Hlength Hcs E) as (moves & P' & Hrun & count).
  exists (clustering F), P', moves. repeat split; try assumption; [lia |].
  unfold cs in count. cbn [repeat worth Nat.pow] in count. rewrite repeat_length in count.
  pose proof (Nat.pow_nonzero 3 top). nia.
Qed.

Print Assumptions long_runs.
