(* ---- When a round of Lloyd's method moves one position's points, or none ---- *)

Definition joining (n : nat) : Q := 1.
Definition leaving (n : nat) : Q := 1.
Definition tempted (spent saved : Q) : bool := Qle_bool spent saved. (* a tie would leave a choice *)
Definition may_move (copies : nat) : bool := 0 <? copies.
Definition twins_may_stay := false.

Lemma tempted_iff a b : tempted a b = true <-> a <= b.
Proof. apply Qle_bool_iff. Qed.

<% include "peace.v" %>

Lemma nearer x S T : T <> [] -> ~ gains x S T -> away x S < away x T.
Proof. intros N G. apply Qnot_le_lt. contradict G. split; [easy |]. apply tempted_iff. unfold joining, leaving. lra. Qed.

Lemma peaceful_head S P T : peaceful (S :: P) -> In T P -> quiet S T /\ quiet T S.
Proof.
  intros H (l & r & ->)%in_split. split; apply (H _ _ (l ++ r)); rewrite <- Permutation_middle; [easy | apply perm_swap].
Qed.

Lemma peaceful_optimum P : peaceful P -> local_optimum P.
Proof.
  intros H S x (l & r & ->)%in_split I. split; [now intros -> |]. intros T J N.
  assert (peaceful (S :: l ++ r)) as first by (intros A B O E; apply (H A B O); now rewrite <- Permutation_middle).
  rewrite <- Permutation_middle in J. destruct J as [<- | J]; [apply Qle_refl |].
  now apply Qlt_le_weak, nearer, (peaceful_head _ _ _ first J).
Qed.

Lemma optimum_stuck P P' : local_optimum P -> ~ improving_move P P'.
Proof. now intros H (N & _). Qed.

Lemma alike_in P R S : alike P R -> In S P -> exists S', In S' R /\ Permutation S S'.
Proof.
  intros A I. assert (InA (@Permutation point) S R) as (S' & ? & ?)%InA_alt; [| eauto].
  apply (PermutationA_equivlistA _ A), InA_alt. now exists S.
Qed.

Lemma alike_nearest P R C C' x : alike P R -> Permutation C' C -> nearest R C x -> nearest P C' x.
Proof.
  intros A E (N & H). split; [intros ->; now apply Permutation_nil in E |].
  intros T (T' & I & F)%(alike_in _ _ _ A) M. change (away x C' <= away x T).
  rewrite (away_permuted _ _ _ E), (away_permuted _ _ _ F). apply (H _ I). intros ->. now apply Permutation_sym, Permutation_nil in F.
Qed.

Lemma alike_optimum P R : alike R P -> local_optimum P -> local_optimum R.
Proof. intros A H S x (S' & I & E)%(alike_in _ _ _ A) J. apply (alike_nearest _ _ _ _ _ A E), (H _ _ I). now rewrite <- E. Qed.

Lemma alike_concat P R : alike P R -> Permutation (concat P) (concat R).
Proof. induction 1; simpl; [easy | now apply Permutation_app | apply Permutation_app_swap_app | etransitivity; eauto]. Qed.

Lemma alike_moves P R R' : alike P R -> improving_move R R' -> exists P', improving_move P P' /\ alike P' R'.
Proof.
  intros A (N & same & F).
  assert (exists P', Forall2 (fun C C' => forall x, In x C' -> nearest P C x) P P' /\ Permutation R' P') as (P' & F' & E).
  { pose proof (Equivalence_Symmetric _ _ A) as (l & L & Q)%(PermutationA_decompose _).
    destruct (Permutation_Forall2 L F) as (P' & E & G). exists P'. split; [| exact E].
    pose proof (fun C C' x => alike_nearest P R C C' x A) as H. revert H G. generalize (nearest P). clear - Q. intros near H.
    revert P'. induction Q as [| C D l P E _ IH]; intros P' G; inversion_clear G; constructor; auto.
    intros; apply (H C); [now symmetry | auto]. }
  apply permuted_alike in E. exists P'. repeat split; [| | exact F' | now symmetry].
  - contradict N. apply (alike_optimum P); [now symmetry | exact N].
  - now rewrite (alike_concat _ _ A), same, (alike_concat _ _ E).
Qed.

Lemma same_part (A B A' B' : list point) : Permutation (A ++ A') (B ++ B') ->
  (forall x, In x A -> ~ In x B') -> (forall x, In x B -> ~ In x A') -> Permutation A B.
Proof.
  assert (forall x y : point, {x = y} + {x <> y}) as same by repeat decide equality.
  rewrite !(Permutation_count_occ same). intros E F G x. specialize (E x). specialize (F x). specialize (G x).
  rewrite !count_occ_app in E. rewrite !(count_occ_In same) in F. rewrite !(count_occ_In same) in G. lia.
Qed.

(* Each old cluster with the points that are strictly nearest to it. *)
Definition exclusive (a b : cluster * cluster) : Prop :=
  (forall x, In x (snd a) -> fst b <> [] -> away x (fst a) < away x (fst b)) /\
  (forall x, In x (snd b) -> fst a <> [] -> away x (fst b) < away x (fst a)).

Lemma one_outcome P L : ForallOrdPairs exclusive L -> (forall a, In a L -> In (fst a) P /\ (fst a = [] -> snd a = [])) ->
  forall P', Forall2 (fun C C' => forall x, In x C' -> nearest P C x) (map fst L) P' ->
  Permutation (concat (map snd L)) (concat P') -> alike P' (map snd L).
Proof.
  induction 1 as [| [C A] L E _ IH]; simpl; intros known P' F same; inversion F as [| ? B ? R near rest]; subst; [reflexivity |].
  rewrite Forall_forall in E. assert (Permutation A B) as equal.
  { apply (same_part _ _ _ _ same); intros x I (D & J & K)%in_concat.
    - assert (exists a, In a L /\ nearest P (fst a) x) as (a & M & N & H).
      { clear - rest J K. revert R rest J. induction L as [| a L IH]; intros R F; inversion_clear F; [easy |].
        intros [-> | J]; [exists a | destruct (IH _ H0 J) as (b & ? & ?); exists b]; simpl; auto. }
      destruct (known _ (or_introl eq_refl)) as (present & filled). simpl in *.
      apply (Qlt_not_le _ _ (proj1 (E _ M) x I N)), (H _ present). intros Z. now rewrite (filled Z) in I.
    - apply in_map_iff in J as (a & <- & M). destruct (near _ I) as (N & H), (known a (or_intror M)) as (present & filled).
      apply (Qlt_not_le _ _ (proj2 (E _ M) x K N)), (H _ present). intros Z. now rewrite (filled Z) in K. }
  constructor; [now symmetry |]. apply IH; auto. simpl in same. rewrite equal in same. exact (Permutation_app_inv_l _ _ _ same).
Qed.

Lemma only_move x copies X Y X' Y' O P P1 :
  Permutation P (X :: Y :: O) -> Permutation P1 (X' :: Y' :: O) -> peaceful (X :: O) -> peaceful (Y :: O) ->
  sole_gain x copies X Y X' Y' -> (exists P', improving_move P P') /\ forall P', improving_move P P' -> alike P' P1.
Proof.
  intros HP%permuted_alike HP1%permuted_alike PX PY (HX & HY & NX & NY & some%Nat.ltb_lt & gain & back & rest).
  unfold joining, leaving in gain. rewrite !Qmult_1_l in gain.
  assert (In x X) as home by (rewrite HX; destruct copies; [lia | apply in_eq]). assert (X <> []) as N by now intros ->.
  assert (forall y, In y X' -> In y X) as kept by (intros; rewrite HX; auto with datatypes).
  assert (forall y, In y Y' -> y = x \/ In y Y) as joined by (intros y; rewrite HY, in_app_iff; intros [?%repeat_spec |]; auto).
  pose (L := (X, X') :: (Y, Y') :: map (fun C => (C, C)) O).
  assert (map fst L = X :: Y :: O /\ map snd L = X' :: Y' :: O) as (old & new) by (simpl; rewrite !map_map; simpl; now rewrite map_id).
  assert (ForallOrdPairs exclusive L) as E.
  { constructor; [constructor | constructor]; try apply Forall_map, Forall_forall.
    - split; simpl; [intros y I _; apply nearer; [easy |]; now intros (_ & ?)%(rest _ I) |].
      intros y [-> | I]%joined _; [exact gain | now apply nearer, back].
    - intros C (A & B)%(peaceful_head _ _ _ PX). split; simpl; intros; apply nearer; auto.
    - intros C I. destruct (peaceful_head _ _ _ PX I), (peaceful_head _ _ _ PY I). split; simpl; [| intros; apply nearer; auto].
      intros y [-> | J]%joined M; [apply (Qlt_trans _ _ _ gain) |]; apply nearer; auto.
    - apply (fun H => peaceful_part _ _ _ H (Permutation_refl _)) in PX. clear - PX. induction O as [| C O IH]; constructor.
      + apply Forall_map, Forall_forall. intros D (A & B)%(peaceful_head _ _ _ PX). split; simpl; intros; apply nearer; auto.
      + now apply IH, (peaceful_part _ C _ PX). }
  assert (forall a, In a L -> In (fst a) (X :: Y :: O) /\ (fst a = [] -> snd a = [])) as known.
  { intros a I. split; [rewrite <- old; now apply in_map |]. now destruct I as [<- | [<- | (C & <- & _)%in_map_iff]]. }
  assert (Permutation (concat (X :: Y :: O)) (concat (X' :: Y' :: O))) as same.
  { simpl. rewrite HX, HY, <- !app_assoc. apply Permutation_app_swap_app. }
  split.
  - destruct (alike_moves P (X :: Y :: O) (X' :: Y' :: O) HP) as (P' & M & _); [| eauto]. repeat split; [| exact same |].
    + intros H. apply (Qlt_not_le _ _ gain), (H X x); simpl; auto.
    + assert (forall a, In a L -> forall y, In y (snd a) -> nearest (map fst L) (fst a) y) as H.
      { intros a I y J. split; [intros Z; now rewrite (proj2 (known _ I) Z) in J |]. intros ? (b & <- & K)%in_map_iff M.
        destruct (ForallOrdPairs_In E _ _ I K) as [<- | [(H & _) | (_ & H)]]; [apply Qle_refl | now apply Qlt_le_weak, H ..]. }
      rewrite <- old, <- new. revert H. generalize (nearest (map fst L)). clear. intros near.
      induction L; constructor; auto with datatypes.
  - intros P' M. symmetry in HP. destruct (alike_moves _ _ _ HP M) as (R & (_ & S & F) & <-). rewrite HP1, <- new.
    apply (one_outcome _ _ E known); [now rewrite old | now rewrite new, <- same].
Qed.
