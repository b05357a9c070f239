(* ---- The squared distance of a point from a cluster's centre ---- *)

Definition count (C : cluster) : Q := rational (length C).
Definition away (x : point) (C : cluster) : Q :=
  sum (fun i => (nth i x 0 - mean C i) * (nth i x 0 - mean C i)) (seq 0 dimension).

Lemma count_cons x C : count (x :: C) == 1 + count C.
Proof. apply rational_S. Qed.

Lemma count_positive C : C <> [] -> 0 < count C.
Proof. destruct C; [easy |]. rewrite count_cons. pose proof (rational_nonnegative (length C)). unfold count; lra. Qed.

Lemma spread_cons x C : C <> [] -> spread (x :: C) == spread C + count C / (count C + 1) * away x C.
Proof.
  intros N%count_positive. unfold away, spread. generalize (seq 0 dimension); intros axes.
  rewrite <- sum_scale, <- sum_plus. apply sum_ext; intros i. pose (f := fun x : point => nth i x 0).
  change (sum (fun y => (f y - sum f (x :: C) / count (x :: C)) * (f y - sum f (x :: C) / count (x :: C))) (x :: C) ==
          sum (fun y => (f y - sum f C / count C) * (f y - sum f C / count C)) C +
          count C / (count C + 1) * ((f x - sum f C / count C) * (f x - sum f C / count C))).
  clearbody f. rewrite !(squares_around f). fold (count (x :: C)) (count C).
  rewrite count_cons. cbn [sum fold_right]. fold (sum f C) (sum (fun y => f y * f y) C). field. lra.
Qed.

Lemma away_permuted x C C' : Permutation C C' -> away x C == away x C'.
Proof. intros H. apply sum_ext; intros i. unfold mean. now rewrite (Permutation_length H), (sum_permuted _ _ _ H). Qed.

Lemma sum_at_most {A} (f g : A -> Q) l : (forall a, f a <= g a) -> sum f l <= sum g l.
Proof. intros H; induction l; simpl; [| specialize (H a)]; lra. Qed.

Lemma away_nonnegative x C : 0 <= away x C.
Proof.
  unfold away. induction (seq 0 dimension) as [| i l]; simpl; [| pose proof (square_nonnegative (nth i x 0 - mean C i))]; lra.
Qed.

(* The triangle inequality through z, without roots. *)
Lemma away_at_least t z x C : 0 < t -> (1 - t) * distance z x + (1 - / t) * away z C <= away x C.
Proof.
  intros T. unfold distance, away. rewrite <- !sum_scale, <- sum_plus.
  apply sum_at_most; intros i. generalize (nth i x 0) (nth i z 0) (mean C i). intros a b m. apply Qle_minus_iff.
  setoid_replace ((a - m) * (a - m) + - ((1 - t) * ((a - b) * (a - b)) + (1 - / t) * ((b - m) * (b - m))))
    with (t * ((a - b - (m - b) / t) * (a - b - (m - b) / t))) by (field; lra).
  apply Qmult_le_0_compat; [lra | apply square_nonnegative].
Qed.

(* The same clustering, in another order. *)
Definition alike : list cluster -> list cluster -> Prop := PermutationA (@Permutation point).

Local Instance alike_equivalence : Equivalence alike.
Proof. unfold alike. typeclasses eauto. Qed.

Lemma permuted_alike P P' : Permutation P P' -> alike P P'.
Proof. apply Permutation_PermutationA, Permutation_Equivalence. Qed.
