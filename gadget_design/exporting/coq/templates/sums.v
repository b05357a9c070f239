(* ---- Sums, and the cost by pairwise distances ---- *)

Lemma sum_app {A} (f : A -> Q) l r : sum f (l ++ r) == sum f l + sum f r.
Proof. induction l; simpl; lra. Qed.

Lemma sum_ext {A} (f g : A -> Q) l : (forall a, f a == g a) -> sum f l == sum g l.
Proof. intros H; induction l; simpl; [lra | rewrite H; lra]. Qed.

Lemma sum_map {A B} (f : B -> Q) (g : A -> B) l : sum f (map g l) = sum (fun a => f (g a)) l.
Proof. induction l; simpl; congruence. Qed.

Lemma sum_scale {A} k (f : A -> Q) l : sum (fun a => k * f a) l == k * sum f l.
Proof. induction l; simpl; lra. Qed.

Lemma sum_plus {A} (f g : A -> Q) l : sum (fun a => f a + g a) l == sum f l + sum g l.
Proof. induction l; simpl; lra. Qed.

Lemma sum_swap {A B} (f : A -> B -> Q) l r :
  sum (fun a => sum (f a) r) l == sum (fun b => sum (fun a => f a b) l) r.
Proof. induction l; simpl; [induction r; simpl; lra | rewrite sum_plus; lra]. Qed.

Lemma sum_permuted {A} (f : A -> Q) l r : Permutation l r -> sum f l == sum f r.
Proof. induction 1; simpl; lra. Qed.

Lemma rational_plus a b : rational (a + b) == rational a + rational b.
Proof. unfold rational. now rewrite Nat2Z.inj_add, inject_Z_plus. Qed.

Lemma rational_S a : rational (S a) == 1 + rational a.
Proof. exact (rational_plus 1 a). Qed.

Lemma rational_nonnegative a : 0 <= rational a.
Proof. unfold rational, Qle; simpl; lia. Qed.

Lemma sum_quadratic {A} (f : A -> Q) a b d l :
  sum (fun x => a * (f x * f x) + b * f x + d) l ==
  a * sum (fun x => f x * f x) l + b * sum f l + d * rational (length l).
Proof. induction l; simpl; [change (rational 0) with 0 | rewrite rational_S, IHl]; ring. Qed.

Lemma squares_around {A} (f : A -> Q) z l :
  sum (fun x => (f x - z) * (f x - z)) l ==
  sum (fun x => f x * f x) l - 2 * z * sum f l + z * z * rational (length l).
Proof. induction l; simpl; [change (rational 0) with 0 | rewrite rational_S, IHl]; ring. Qed.

Lemma spread_by_pairs C :
  spread C == / (2 * rational (length C)) * sum (fun x => sum (distance x) C) C.
Proof.
  unfold spread, distance. generalize (seq 0 dimension); intros axes.
  rewrite (sum_ext _ _ C (fun x => sum_swap _ C axes)), (sum_swap _ C axes), <- sum_scale.
  apply sum_ext; intros i. pose (f := fun x : point => nth i x 0).
  change (sum (fun x => (f x - sum f C / rational (length C)) * (f x - sum f C / rational (length C))) C ==
          / (2 * rational (length C)) * sum (fun x => sum (fun y => (f y - f x) * (f y - f x)) C) C).
  clearbody f. rewrite (squares_around f).
  rewrite (sum_ext (fun a => sum _ C)
    (fun x => rational (length C) * (f x * f x) + - (2) * sum f C * f x + sum (fun y => f y * f y) C)).
  2: { intros x. rewrite (squares_around f). ring. }
  rewrite sum_quadratic.
  destruct C as [| x C]; [reflexivity |]. field.
  simpl length. rewrite rational_S. pose proof (rational_nonnegative (length C)). lra.
Qed.
