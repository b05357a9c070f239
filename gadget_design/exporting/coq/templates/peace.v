Definition gains x S T : Prop := T <> [] /\ tempted (joining (length T) * away x T) (leaving (length S) * away x S) = true.
Definition quiet S T : Prop := forall x, In x S -> ~ gains x S T.
Definition peaceful (P : list cluster) : Prop := forall S T others, Permutation P (S :: T :: others) -> quiet S T.

Lemma among {A} (X S T : A) P others : Permutation (X :: P) (S :: T :: others) ->
  (X = S /\ Permutation P (T :: others)) \/ (X = T /\ Permutation P (S :: others)) \/
  exists rest, Permutation P (S :: T :: rest) /\ Permutation others (X :: rest).
Proof.
  intros H. destruct (Permutation_in X H (in_eq _ _)) as [<- | [<- | (l & r & ->)%in_split]].
  - left. eauto using Permutation_cons_inv.
  - right; left. rewrite perm_swap in H. eauto using Permutation_cons_inv.
  - right; right. exists (l ++ r). split; [| symmetry; apply Permutation_middle].
    exact (Permutation_cons_app_inv (S :: T :: l) r H).
Qed.

Lemma peaceful_cons X P : peaceful P -> (forall C, In C P -> quiet X C /\ quiet C X) -> peaceful (X :: P).
Proof.
  intros H N S T others [(<- & E) | [(<- & E) | (rest & E & _)]]%among; [apply N .. | exact (H _ _ _ E)];
    rewrite E; apply in_eq.
Qed.

Lemma peaceful_part P X R : peaceful P -> Permutation P (X :: R) -> peaceful R.
Proof. intros H E S T others F. apply (H S T (X :: others)). rewrite E, F, perm_swap. constructor. apply perm_swap. Qed.

(* Of all the points in X and Y, only so many copies of x gain by going to the other cluster. *)
Definition sole_gain (x : point) (copies : nat) (X Y X' Y' : cluster) : Prop :=
  Permutation X (repeat x copies ++ X') /\ Permutation Y' (repeat x copies ++ Y) /\ X' <> [] /\ Y <> [] /\
  may_move copies = true /\ joining (length Y) * away x Y < leaving (length X) * away x X /\
  quiet Y X /\ forall y, In y X' -> gains y X Y -> y = x /\ twins_may_stay = true.
