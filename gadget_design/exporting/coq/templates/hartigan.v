(* ---- When Hartigan-Wong has one move, or none ---- *)

Definition joining (n : nat) : Q := rational n / (rational n + 1).
Definition leaving (n : nat) : Q := rational n / (rational n - 1).
Definition tempted (spent saved : Q) : bool := below spent saved.
Definition may_move (copies : nat) : bool := copies =? 1.
Definition twins_may_stay := true.

Lemma tempted_iff a b : tempted a b = true <-> a < b.
Proof. apply below_iff. Qed.

<% include "peace.v" %>

Lemma spread_permuted C C' : Permutation C C' -> spread C == spread C'.
Proof.
  intros H. rewrite !spread_by_pairs, (Permutation_length H), (sum_permuted _ _ _ H).
  apply Qmult_comp; [reflexivity |]. apply sum_ext; intros x. now apply sum_permuted.
Qed.

Lemma cost_falls S T S' T' others P P' :
  Permutation P (S :: T :: others) -> Permutation P' (S' :: T' :: others) ->
  cost P' < cost P <-> spread S' + spread T' < spread S + spread T.
Proof.
  intros H H'. unfold cost. rewrite (sum_permuted _ _ _ H), (sum_permuted _ _ _ H').
  cbn [sum fold_right]. split; lra.
Qed.

Lemma alike_moves P R R' : alike P R -> improving_move R R' -> exists P', improving_move P P' /\ alike P' R'.
Proof.
  intros A (x & S & T & S' & T' & others & H & H' & HS & HT & NS & NT & L).
  apply (cost_falls _ _ _ _ _ _ _ H H') in L. rewrite (permuted_alike _ _ H) in A.
  destruct (PermutationA_decompose _ A) as (l & HP & E).
  inversion_clear E as [| S0 ? l1 ? ES E1] in HP. inversion_clear E1 as [| T0 ? others0 ? ET EO] in HP.
  exists (S' :: T' :: others0); split.
  - exists x, S0, T0, S', T', others0. repeat split; try easy.
    + now rewrite ES.
    + now rewrite ET.
    + intros ->. now apply Permutation_nil in ET.
    + apply (cost_falls _ _ _ _ _ _ _ HP (Permutation_refl _)).
      now rewrite (spread_permuted _ _ ES), (spread_permuted _ _ ET).
  - rewrite (permuted_alike _ _ H'). do 2 (apply permA_skip; [reflexivity |]). now apply eqlistA_PermutationA.
Qed.

Lemma gain_right x S S' T T' : Permutation S (x :: S') -> Permutation T' (x :: T) -> S' <> [] -> T <> [] ->
  spread S' + spread T' < spread S + spread T <-> joining (length T) * away x T < leaving (length S) * away x S.
Proof.
  intros HS HT NS NT. rewrite (spread_permuted _ _ HS), (spread_permuted _ _ HT), (away_permuted _ _ _ HS),
    (Permutation_length HS), !spread_cons by easy.
  enough (leaving (length (x :: S')) * away x (x :: S') == count S' / (count S' + 1) * away x S') as ->
    by (unfold joining, count; split; lra).
  apply count_positive in NS. unfold away. rewrite <- !sum_scale. apply sum_ext; intros i. unfold leaving, mean.
  fold (count (x :: S')) (count S'). rewrite count_cons. cbn [sum fold_right]. unfold sum, point in *. field. lra.
Qed.

Lemma improving_gains P P' : improving_move P P' -> exists x S T S' T' others,
  Permutation P (S :: T :: others) /\ Permutation P' (S' :: T' :: others) /\
  Permutation S (x :: S') /\ Permutation T' (x :: T) /\ In x S /\ gains x S T.
Proof.
  intros (x & S & T & S' & T' & others & H & H' & HS & HT & NS & NT & L).
  apply (cost_falls _ _ _ _ _ _ _ H H') in L. exists x, S, T, S', T', others. repeat split; try assumption.
  - rewrite HS. apply in_eq.
  - now apply tempted_iff, (gain_right x S S' T T').
Qed.

Lemma peaceful_optimum P : peaceful P -> local_optimum P.
Proof. intros H P' (x & S & T & ? & ? & ? & E & _ & _ & _ & I & G)%improving_gains. exact (H _ _ _ E x I G). Qed.

Lemma optimum_stuck P P' : local_optimum P -> ~ improving_move P P'.
Proof. auto. Qed.

Lemma alike_optimum P R : alike R P -> local_optimum P -> local_optimum R.
Proof. intros A H R' M. symmetry in A. destruct (alike_moves _ _ _ A M) as (P' & N & _). exact (H _ N). Qed.

Lemma only_move x copies X Y X' Y' O P P1 :
  Permutation P (X :: Y :: O) -> Permutation P1 (X' :: Y' :: O) -> peaceful (X :: O) -> peaceful (Y :: O) ->
  sole_gain x copies X Y X' Y' -> (exists P', improving_move P P') /\ forall P', improving_move P P' -> alike P' P1.
Proof.
  intros HP HP1 PX PY (HX & HY & NX & NY & one%Nat.eqb_eq & gain & back & twins). subst copies. simpl in HX, HY. split.
  { exists P1, x, X, Y, X', Y', O. repeat split; try assumption. now apply (cost_falls _ _ _ _ _ _ _ HP HP1), (gain_right x). }
  assert (forall y, In y X -> gains y X Y -> y = x) as sole.
  { intros y. rewrite HX at 1. intros [<- | I] G; [reflexivity | now apply twins]. }
  intros P' (y & S & T & S' & T' & others & E & E' & HS & HT & I & G)%improving_gains.
  rewrite HP in E. apply among in E as [(<- & E) | [(<- & E) | (rest & E & _)]].
  3: destruct (PY _ _ _ E y I G).
  - destruct (Permutation_in T (Permutation_sym E) (in_eq _ _)) as [<- | (l & r & ->)%in_split].
    + apply Permutation_cons_inv in E. apply sole in G as ->; [| assumption].
      rewrite (permuted_alike _ _ E'), (permuted_alike _ _ HP1).
      apply permA_skip; [apply (Permutation_cons_inv (a := x)); now rewrite <- HS |].
      apply permA_skip; [now rewrite HY | now apply permuted_alike].
    + destruct (fun H => PX X T (l ++ r) H y I G). constructor. symmetry; apply Permutation_middle.
  - destruct (Permutation_in S (Permutation_sym E) (in_eq _ _)) as [<- | (l & r & ->)%in_split].
    + destruct (back y I G).
    + destruct (fun H => PX S X (l ++ r) H y I G). rewrite <- Permutation_middle. apply perm_swap.
Qed.
