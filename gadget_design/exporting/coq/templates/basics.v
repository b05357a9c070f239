(* ---- Facts that some versions of the standard library lack, or name otherwise ---- *)

Lemma length_of_app {A} (l r : list A) : length (l ++ r) = (length l + length r)%nat.
Proof. induction l; simpl; congruence. Qed.

Lemma length_of_map {A B} (f : A -> B) l : length (map f l) = length l.
Proof. induction l; simpl; congruence. Qed.

Lemma length_of_seq n : forall first, length (seq first n) = n.
Proof. induction n; simpl; congruence. Qed.

Lemma length_of_prod {A B} (l : list A) (r : list B) : length (list_prod l r) = (length l * length r)%nat.
Proof. induction l; simpl; [| rewrite length_of_app, length_of_map]; congruence. Qed.

Lemma Forall_map {A B} (f : A -> B) P l : Forall P (map f l) <-> Forall (fun x => P (f x)) l.
Proof. induction l; split; inversion 1; subst; constructor; tauto. Qed.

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

Lemma Qmult_lt_0_compat a b : 0 < a -> 0 < b -> 0 < a * b.
Proof. nra. Qed.

Lemma Qpower_0_le a n : 0 <= a -> 0 <= a ^ n.
Proof.
  intros H. assert (forall p, 0 <= Qpower_positive a p) as P.
  { unfold Qpower_positive. induction p; simpl; auto using Qmult_le_0_compat. }
  destruct n; simpl; [lra | apply P | apply Qinv_le_0_compat, P].
Qed.
