(* ---- Points that never meet, however often one of them is mapped ---- *)

Definition apart (x y : point) : Prop := 0 < distance x y.

Lemma distance_symmetric x y : distance x y == distance y x.
Proof. apply sum_ext; intros; ring. Qed.

Lemma square_nonnegative a : 0 <= a * a.
Proof. nra. Qed.

Lemma distance_nonnegative x y : 0 <= distance x y.
Proof.
  unfold distance. induction (seq 0 dimension) as [| i l]; simpl; [lra |].
  pose proof (square_nonnegative (nth i y 0 - nth i x 0)). lra.
Qed.

Lemma apart_by_radius z x y : ~ distance z x == distance z y -> apart x y.
Proof.
  intros differ. apply Qnot_le_lt. contradict differ. revert differ. unfold distance.
  induction (seq 0 dimension) as [| i l IH]; simpl; [lra |]. intros H.
  assert (0 <= sum (fun i => (nth i y 0 - nth i x 0) * (nth i y 0 - nth i x 0)) l) as rest.
  { clear. induction l as [| j l]; simpl; [| pose proof (square_nonnegative (nth j y 0 - nth j x 0))]; lra. }
  pose proof (square_nonnegative (nth i y 0 - nth i x 0)).
  assert (nth i y 0 == nth i x 0) as -> by nra. rewrite IH; lra.
Qed.

Definition below (a b : Q) : bool := negb (Qle_bool b a).

Lemma below_iff a b : below a b = true <-> a < b.
Proof. unfold below. rewrite negb_true_iff, <- not_true_iff_false, Qle_bool_iff. lra. Qed.

Section Apart.
Variables (step : point -> point) (factor : Q) (origin : point).
Hypothesis factor_positive : 0 < factor.
Hypothesis similar : forall x y, distance (step x) (step y) == factor * distance x y.
Hypothesis origin_fixed : step origin = origin.

Lemma iter_plus a b (x : point) : Nat.iter (a + b) step x = Nat.iter a step (Nat.iter b step x).
Proof. induction a; simpl; congruence. Qed.

Lemma apart_raised e x y : apart x y -> apart (Nat.iter e step x) (Nat.iter e step y).
Proof. unfold apart. intros H. induction e; simpl; [| rewrite similar]; nra. Qed.

(* The map takes the first squared radius further from the second, or leaves it at 0. *)
Definition parted (a b : Q) : bool :=
  if below b a then Qle_bool 1 factor else below a b && (Qle_bool factor 1 || Qle_bool a 0).

Fixpoint never_meet (fuel : nat) (x y : point) : bool :=
  if parted (distance origin x) (distance origin y) then true else
  match fuel with O => false | S fuel => below 0 (distance x y) && never_meet fuel (step x) y end.

Lemma parted_sound x y e : parted (distance origin x) (distance origin y) = true -> apart (Nat.iter e step x) y.
Proof.
  assert (forall x, distance origin (step x) == factor * distance origin x) as radius
    by (intros; now rewrite <- similar, origin_fixed).
  intros H. apply (apart_by_radius origin). unfold parted in H.
  pose proof (distance_nonnegative origin x). destruct below eqn:B.
  - apply below_iff in B. apply Qle_bool_iff in H.
    enough (distance origin x <= distance origin (Nat.iter e step x)) by lra.
    induction e; simpl; [| rewrite radius]; nra.
  - rewrite andb_true_iff, orb_true_iff, below_iff, !Qle_bool_iff in H. destruct H as (L & H).
    enough (0 <= distance origin (Nat.iter e step x) <= distance origin x) by lra.
    induction e; simpl; [| rewrite radius]; destruct H; nra.
Qed.

Lemma never_meet_sound fuel y : forall x, never_meet fuel x y = true ->
  forall e a, apart (Nat.iter (a + e) step x) (Nat.iter a step y).
Proof.
  intros x H e a. rewrite iter_plus. apply apart_raised. revert x H e.
  induction fuel as [| fuel IH]; simpl; intros x H e; (destruct parted eqn:P; [now apply parted_sound |]); [easy |].
  apply andb_prop in H as (now%below_iff & later). destruct e; [exact now |].
  rewrite <- Nat.add_1_r, iter_plus. now apply IH.
Qed.
End Apart.

Lemma pairs_app {A} (R : A -> A -> Prop) l r :
  ForallOrdPairs R l -> ForallOrdPairs R r -> (forall x y, In x l -> In y r -> R x y) -> ForallOrdPairs R (l ++ r).
Proof.
  induction 1; simpl; intros; [assumption |]. constructor; [| auto].
  apply Forall_app; split; [assumption | apply Forall_forall; auto].
Qed.
