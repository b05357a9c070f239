<% include "head.v" %>

<% include "basics.v" %>

<% include "sums.v" %>

<% include "apart.v" %>

(* ---- Moves that take turns ---- *)

Notation id := (nat * nat)%type. (* a name and a level *)
Notation move := (id * bool)%type. (* true: into the first cluster *)
Definition same_id (x y : id) : bool := (fst x =? fst y) && (snd x =? snd y).

Lemma same_id_iff x y : same_id x y = true <-> x = y.
Proof. destruct x, y. unfold same_id. simpl. rewrite andb_true_iff, !Nat.eqb_eq. intuition congruence. Qed.

(* The first and the last direction of some moves, if they alternate. *)
Inductive trace := Idle | Turns (first last : bool) | Broken.

Definition followed (a b : trace) : trace :=
  match a, b with
  | Idle, t | t, Idle => t
  | Turns f l, Turns f' l' => if eqb l f' then Broken else Turns f l'
  | _, _ => Broken
  end.

Definition noted (counts : bool) (d : bool) : trace := if counts then Turns d d else Idle.
Definition traced (counts : id -> bool) (w : list move) : trace :=
  fold_right (fun m => followed (noted (counts (fst m)) (snd m))) Idle w.
Definition begins (d : bool) (t : trace) : bool :=
  match t with Idle => true | Turns f _ => eqb f d | Broken => false end.

Lemma traced_app f v w : traced f (v ++ w) = followed (traced f v) (traced f w).
Proof.
  induction v as [| m v IH]; [reflexivity |]. simpl. rewrite IH.
  now destruct (noted _ _) as [| [] [] |], (traced f v) as [| [] [] |], (traced f w) as [| [] [] |].
Qed.

Lemma begins_cons d e t : begins d (followed (Turns e e) t) = true -> e = d /\ begins (negb d) t = true.
Proof. now destruct d, e, t as [| [] [] |]. Qed.

(* ---- From moves that push z away from their thresholds to a run in the plane ---- *)

Definition eventually (P : Q -> Prop) : Prop := exists least, forall D, least <= D -> P D.

Lemma eventually_both (P R U : Q -> Prop) : eventually P -> eventually R -> (forall D, P D -> R D -> U D) -> eventually U.
Proof. intros (a & A) (b & B) H. destruct (Qlt_le_dec a b); [exists b | exists a]; intros; apply H; (apply A || apply B); lra. Qed.

Lemma eventually_positive g h : 0 < g -> eventually (fun D => 0 < D /\ 0 < D * D * g + h).
Proof.
  intros G. apply (eventually_both (Qle 1) (Qle (1 - h / g))); try (eexists; intros D H; exact H).
  intros D A B. assert (h == h / g * g) as -> by (field; lra). split; [lra |].
  assert (0 < D * D + h / g) by nra. nra.
Qed.

Definition total (i : nat) (C : cluster) : Q := sum (fun x => nth i x 0) C.
Definition squares (i : nat) (C : cluster) : Q := sum (fun x => nth i x 0 * nth i x 0) C.
Definition norm (C : cluster) : Q := total 0 C * total 0 C + total 1 C * total 1 C.

Lemma size_positive (C : cluster) : C <> [] -> 0 < rational (length C).
Proof. destruct C; [easy |]. simpl length. rewrite rational_S. pose proof (rational_nonnegative (length C)). lra. Qed.

Lemma spread_by_totals C : C <> [] -> spread C == squares 0 C + squares 1 C - norm C / rational (length C).
Proof.
  intros N%size_positive. unfold spread, dimension. cbn [seq]. unfold sum at 1. cbn [fold_right].
  rewrite (squares_around (fun x : point => nth 0 x 0)), (squares_around (fun x : point => nth 1 x 0)).
  unfold mean, norm, total, squares, point in *. field. lra.
Qed.

(* The sizes trade places, and the two sums are opposite, so the longer sum has the lower cost. *)
Lemma lengthening x S S' T : Permutation S (x :: S') -> length S' = length T -> T <> [] ->
  norm S == norm T -> norm S' == norm (x :: T) -> norm T < norm (x :: T) -> improving_move [S; T] [x :: T; S'].
Proof.
  intros P L N E E' G. assert (S' <> []) by (intros ->; now destruct T).
  assert (S <> []) by (intros ->; now apply Permutation_nil in P).
  exists x, S, T, S', (x :: T), []. repeat split; try easy; [apply perm_swap |].
  unfold cost. cbn [sum fold_right]. rewrite !spread_by_totals, E, E', (Permutation_length P) by easy.
  unfold squares. rewrite !(sum_permuted _ _ _ P). cbn [sum fold_right length]. rewrite L.
  pose proof (size_positive T N).
  assert (0 < / rational (length T)) by now apply Qinv_lt_0_compat.
  assert (0 < / rational (Datatypes.S (length T))) by (apply Qinv_lt_0_compat; rewrite rational_S; lra).
  unfold Qdiv, sum, point in *. nra.
Qed.

Section Geometry.
Variables (W T : id -> Q) (real : id -> Prop).

Definition sign (d : bool) : Q := if d then 1 else -(1).
Definition change (m : move) : Q := sign (snd m) * W (fst m).
Definition spot (D : Q) (x : id) : point := [- W x * T x; D * W x].

Fixpoint pushes (z : Q) (w : list move) : Prop :=
  match w with [] => True | m :: w => 0 < change m * (2 * z + change m - 2 * T (fst m)) /\ pushes (z + change m) w end.

Lemma pushes_same w : forall z z', z == z' -> pushes z w -> pushes z' w.
Proof. induction w; simpl; [easy |]. intros z z' E (A & B). split; [now rewrite <- E | revert B; apply IHw; lra]. Qed.

Lemma pushes_app v w : forall z, pushes z v -> pushes (z + sum change v) w -> pushes z (v ++ w).
Proof.
  induction v; simpl; intros z A B; [| split; [easy | apply IHv; [easy |]]]; revert B; apply pushes_same; lra.
Qed.

Definition sums (C : cluster) (a b : Q) : Prop := total 0 C == a /\ total 1 C == b.

(* The next move goes in the direction d, from the first of these clusters to the second. *)
Lemma pushes_run w : forall d z H, pushes z w -> Forall (fun m => real (fst m)) w ->
  begins d (traced (fun _ => true) w) = true ->
  eventually (fun D => forall from to still_from still_to,
    let S := map (spot D) from ++ still_from in let C := map (spot D) to ++ still_to in
    length S = Datatypes.S (length C) -> C <> [] ->
    sums C (sign d * (D * D + H)) (sign d * D * z) -> sums S (- sign d * (D * D + H)) (- sign d * D * z) ->
    (forall x, real x -> In x from /\ begins d (traced (same_id x) w) = true \/
                         In x to /\ begins (negb d) (traced (same_id x) w) = true) ->
    exists P', run (length w) [S; C] P').
Proof.
  induction w as [| [x e] w IH]; intros d z H; [exists 0; intros; eexists; constructor |].
  intros (push & pushed) all (E & turns)%begins_cons. cbn [snd] in E. subst e. inversion_clear all as [| ? ? real_x reals].
  pose (H' := H - change (x, d) * T x). cbn [fst snd] in *.
  apply (eventually_both _ _ _ (IH (negb d) _ H' pushed reals turns) (eventually_positive _ (H' * H' - H * H) push)).
  intros D rest (_ & gain) from to still_from still_to.
  set (S := map (spot D) from ++ still_from). set (C := map (spot D) to ++ still_to). cbv zeta. intros L N (C0 & C1) (S0 & S1) homes.
  assert (In x from /\ begins (negb d) (traced (same_id x) w) = true) as ((l & r & F)%in_split & back).
  { destruct (homes x real_x) as [(I & B) | (I & B)]; simpl in B; rewrite (proj2 (same_id_iff x x) eq_refl) in B;
      apply begins_cons in B; [easy | now destruct d]. }
  pose (S' := map (spot D) (l ++ r) ++ still_from).
  assert (Permutation S (spot D x :: S')) as P by (unfold S, S'; now rewrite F, <- Permutation_middle).
  unfold total in S0, S1. rewrite (sum_permuted _ _ _ P) in S0; rewrite (sum_permuted _ _ _ P) in S1.
  assert (sums (spot D x :: C) (sign d * (D * D + H')) (sign d * D * (z + change (x, d))) /\
          sums S' (- sign d * (D * D + H')) (- sign d * D * (z + change (x, d)))) as ((A0 & A1) & B0 & B1).
  { unfold sums, total, H', change in *. cbn [sum fold_right nth spot fst snd] in *. unfold sum, point in *.
    destruct d; cbn [sign] in *; repeat split; lra. }
  assert (length S' = length C) as L' by (rewrite (Permutation_length P) in L; simpl in L; lia).
  destruct (rest (x :: to) (l ++ r) still_to still_from) as (P' & R).
  - simpl. f_equal. now symmetry.
  - fold S'. intros E. rewrite E in L'. now destruct C.
  - fold S'. split; [rewrite B0 | rewrite B1]; destruct d; simpl; ring.
  - change (map (spot D) (x :: to) ++ still_to) with (spot D x :: C). split; [rewrite A0 | rewrite A1]; destruct d; simpl; ring.
  - intros y real_y. specialize (homes y real_y). simpl in homes. rewrite F, negb_involutive, in_app_iff in *.
    destruct (same_id y x) eqn:E; [apply same_id_iff in E as ->; simpl; auto |].
    assert (x <> y) by (intros <-; now rewrite (proj2 (same_id_iff x x)) in E). simpl in *. tauto.
  - exists P'. econstructor; [| exact R]. apply (lengthening (spot D x) S S' C P L' N); unfold norm.
    + unfold total at 1 2 3 4. rewrite !(sum_permuted _ _ _ P), S0, S1, C0, C1. ring.
    + rewrite A0, A1, B0, B1. ring.
    + rewrite A0, A1, C0, C1. unfold H' in *. revert gain. generalize (change (x, d)). destruct d; simpl; intros; lra.
Qed.

(* The anchor gives its cluster the sum (sign d * D * D, 0). The larger cluster has an idle point. *)
Definition anchor (D : Q) (d : bool) (own : list id) : point :=
  [sign d * D * D + sum (fun x => W x * T x) own; - D * sum W own].
Definition instance (D : Q) (d : bool) (from to : list id) : list cluster :=
  [map (spot D) from ++ [anchor D (negb d) from; [0; 0]]; map (spot D) to ++ [anchor D d to]].

Lemma totals D own : sums (map (spot D) own) (- sum (fun x => W x * T x) own) (D * sum W own).
Proof. unfold sums, total. induction own as [| x own (A & B)]; simpl; lra. Qed.

Lemma instance_runs w d from to : pushes 0 w -> Forall (fun m => real (fst m)) w ->
  begins d (traced (fun _ => true) w) = true -> length from = length to ->
  (forall x, real x -> In x from /\ begins d (traced (same_id x) w) = true \/
                       In x to /\ begins (negb d) (traced (same_id x) w) = true) ->
  eventually (fun D => exists P', run (length w) (instance D d from to) P').
Proof.
  intros push all turns L homes. destruct (pushes_run w d 0 0 push all turns) as (least & H).
  exists least. intros D large. destruct (totals D from), (totals D to).
  apply (H D large); try assumption; unfold sums, total in *; rewrite ?sum_app.
  - rewrite !length_of_app, !length_of_map. simpl. lia.
  - now destruct to.
  - simpl. lra.
  - destruct d; simpl; lra.
Qed.

Lemma apart_by_axis i x y : (i < 2)%nat -> ~ nth i x 0 == nth i y 0 -> apart x y.
Proof.
  intros I N. unfold apart, distance, dimension. simpl.
  pose proof (square_nonnegative (nth 0 y 0 - nth 0 x 0)). pose proof (square_nonnegative (nth 1 y 0 - nth 1 x 0)).
  assert (0 < (nth i y 0 - nth i x 0) * (nth i y 0 - nth i x 0)) by (destruct (Qlt_le_dec (nth i x 0) (nth i y 0)); nra).
  destruct i as [| [|]]; lra || lia.
Qed.

Lemma distinct_permuted l r : Permutation l r -> ForallOrdPairs apart l -> ForallOrdPairs apart r.
Proof.
  induction 1 as [| x l r P IH | x y l |]; auto; intros F; inversion_clear F as [| ? ? A B].
  - constructor; [now rewrite <- P | auto].
  - inversion_clear A. inversion_clear B. repeat constructor; try assumption. unfold apart. now rewrite distance_symmetric.
Qed.

Lemma anchor_apart d own (xs : list Q) : eventually (fun D => Forall (fun a => 0 < sign d * (nth 0 (anchor D d own) 0 - a)) xs).
Proof.
  induction xs as [| a xs IH]; [now exists 0 |].
  apply (eventually_both _ _ _ IH (eventually_positive 1 (sign d * (sum (fun x => W x * T x) own - a)) eq_refl)).
  intros D F (_ & G). constructor; [| exact F]. destruct d; simpl in *; lra.
Qed.

Lemma instance_distinct d from to : NoDup (from ++ to) -> (forall x, In x (from ++ to) -> ~ W x == 0) ->
  (forall x y, In x (from ++ to) -> In y (from ++ to) -> x <> y -> ~ (W x == W y /\ T x == T y)) ->
  eventually (fun D => distinct (instance D d from to)).
Proof.
  intros once moving differ. pose (xs := 0 :: map (fun x => - W x * T x) (from ++ to)).
  apply (eventually_both _ _ _ (eventually_positive 1 0 eq_refl)
    (eventually_both _ _ _ (anchor_apart d to xs) (anchor_apart (negb d) from xs) (fun _ A B => conj A B))).
  intros D (positive & _) (A & B).
  apply (distinct_permuted (anchor D d to :: anchor D (negb d) from :: [0; 0] :: map (spot D) (from ++ to))).
  { simpl. rewrite app_nil_r, map_app, <- app_assoc. simpl. rewrite <- !Permutation_middle, app_nil_r.
    rewrite perm_swap. constructor. apply perm_swap. }
  assert (forall e own, Forall (fun a => 0 < sign e * (nth 0 (anchor D e own) 0 - a)) xs ->
            Forall (apart (anchor D e own)) ([0; 0] :: map (spot D) (from ++ to))) as far.
  { intros e own F. replace xs with (map (fun x => nth 0 x 0) ([0; 0] :: map (spot D) (from ++ to))) in F
      by (simpl; now rewrite map_map).
    rewrite Forall_map in F. revert F. apply Forall_impl. intros y G. apply (apart_by_axis 0); [lia | nra]. }
  constructor; [constructor; [| auto] | constructor; [auto | constructor]].
  - apply Forall_inv in A. apply Forall_inv in B. apply (apart_by_axis 0); [lia |]. destruct d; simpl in *; lra.
  - apply Forall_map, Forall_forall. intros x I%moving. apply (apart_by_axis 1); [lia |]. simpl. nra.
  - clear - once moving differ positive. induction once as [| x l N _ IH]; constructor; [| apply IH; auto with datatypes].
    apply Forall_map, Forall_forall. intros y I. specialize (moving x (in_eq _ _)).
    assert (~ (W x == W y /\ T x == T y)) by (apply differ; auto with datatypes; congruence).
    destruct (Qeq_dec (W x) (W y)) as [E |]; [apply (apart_by_axis 0) | apply (apart_by_axis 1)]; try lia; simpl; [| nra].
    rewrite <- E. intros F. assert (W x * (T x - T y) == 0) as [|]%Qmult_integral by lra; lra.
Qed.
End Geometry.

(* ---- Schedules. A program defines procedures, each from moves and earlier ones ---- *)

Inductive instruction := Go (name level : nat) (inwards : bool) | Do (back : nat).
Definition program := list (list instruction).

Section Meaning.
Context {A : Type} (nothing : A) (join : A -> A -> A) (atom : nat -> nat -> bool -> A).

Definition value (known : list A) (body : list instruction) : A :=
  fold_right (fun i => join match i with Go n l d => atom n l d | Do k => nth k known nothing end) nothing body.

Fixpoint defined (kept : nat) (p : program) (known : list A) : list A :=
  match p with [] => firstn kept known | body :: p => defined kept p (value known body :: known) end.
End Meaning.

Definition related {A} (R : A -> list move -> Prop) (nothing : A) (known : list A) (words : list (list move)) : Prop :=
  forall k, R (nth k known nothing) (nth k words []).

Lemma defined_related {A} (R : A -> list move -> Prop) nothing join atom word :
  R nothing [] -> (forall a b v w, R a v -> R b w -> R (join a b) (v ++ w)) -> (forall n l d, R (atom n l d) (word n l d)) ->
  forall kept p known words, related R nothing known words ->
  related R nothing (defined nothing join atom kept p known) (defined [] (@app _) word kept p words).
Proof.
  intros Z J M kept. induction p as [| body p IH]; simpl; intros known words H.
  - revert known words H. induction kept as [| kept IH]; intros known words H k; [now destruct k |].
    destruct k; [specialize (H 0%nat); now destruct known, words |].
    assert (related R nothing (tl known) (tl words)) as rest%IH by (intros j; specialize (H (S j)); now destruct known, words, j).
    specialize (rest k). destruct known, words; simpl in *; rewrite ?firstn_nil in rest; now destruct k.
  - apply IH. intros [| k]; [| apply H]. simpl. induction body as [| [] body]; simpl; auto.
Qed.

Lemma defined_keeps (P : list move -> Prop) word :
  P [] -> (forall v w, P v -> P w -> P (v ++ w)) -> (forall n l d, P (word n l d)) ->
  forall kept p words, (forall k, P (nth k words [])) -> forall k, P (nth k (defined [] (@app _) word kept p words) []).
Proof. intros Z J M kept p words. apply (defined_related (fun _ => P) tt (fun _ _ => tt) (fun _ _ _ => tt)) with (known := []); auto. Qed.

Lemma related_nil {A} (R : A -> list move -> Prop) nothing : R nothing [] -> related R nothing [] [].
Proof. now intros H []. Qed.

Fixpoint all2 {A} (f : A -> A -> bool) (l r : list A) : bool :=
  match l, r with [], [] => true | a :: l, b :: r => f a b && all2 f l r | _, _ => false end.

Lemma related_weaker {A} (R U : A -> list move -> Prop) nothing f l r words :
  all2 f l r = true -> (forall a b w, f a b = true -> R a w -> U b w) -> f nothing nothing = true ->
  related R nothing l words -> related U nothing r words.
Proof.
  intros all F Z H k. eapply F; [| apply H]. clear H. revert r k all.
  induction l; intros [| b r] [| k]; simpl; try easy; intros (? & ?)%andb_prop; auto.
Qed.

Section Checker.
(* The first half of the names start in the first cluster. The program `bottom` has the lowest levels.
   Each use of `stage` adds `period` levels; it moves points from its base up to `span` levels higher. *)
Variables (values : list point) (scale : Q) (half base period span kept fuel : nat) (bottom stage : program) (first : bool).

Definition step (x : point) : point := [Qred (scale * nth 0 x 0); Qred (scale * nth 1 x 0)].
Definition power (e : nat) : Q := Nat.iter e (Qmult scale) 1.
Definition at_level (i : nat) (x : id) : Q := nth i (Nat.iter (snd x) step (nth (fst x) values [])) 0.
Notation W := (at_level 0).
Notation T := (at_level 1).

Lemma at_level_raised i n e l : (i < 2)%nat -> at_level i (n, (e + l)%nat) == power e * at_level i (n, l).
Proof.
  intros I. unfold at_level. cbn [fst snd]. induction e; [simpl; ring |].
  destruct i as [| [|]]; [.. | lia]; cbn [plus Nat.iter nat_rect step nth power]; rewrite Qred_correct;
    unfold power, Nat.iter in *; rewrite IHe; ring.
Qed.

Definition point_at (from most n l : nat) : id := (Nat.min n (half + half - 1), (from + Nat.min l most)%nat).
Definition words (from most : nat) : program -> list (list move) -> list (list move) :=
  defined [] (@app _) (fun n l d => [(point_at from most n l, d)]) kept.
Definition lowest := words 0 (base + span - period) bottom [].

Fixpoint later (j from : nat) (known : list (list move)) : list (list move) :=
  match j with O => known | S j => later j (from + period) (words from span stage known) end.

Definition whole (m : nat) : list move := nth 0 (later m base lowest) [].

Lemma by_stages (I : nat -> list (list move) -> Prop) :
  I 0%nat lowest -> (forall n known, I n known -> I (S n) (words (n * period + base) span stage known)) ->
  forall m, I m (later m base lowest).
Proof.
  intros Z H m. change (I (0 + m)%nat (later m (0 * period + base) lowest)). revert Z. generalize 0%nat lowest.
  induction m; intros n known K; [now rewrite Nat.add_0_r |]. rewrite <- Nat.add_succ_comm. cbn [later].
  replace (n * period + base + period)%nat with (S n * period + base)%nat by lia. auto.
Qed.

Hypothesis sizes : (0 < half /\ 0 < period <= S span /\ period <= base + span)%nat.
Definition levels (m : nat) : nat := period * m + S (base + span - period).
Definition real (m : nat) (x : id) : Prop := (fst x < half + half /\ snd x < levels m)%nat.

Lemma whole_real m : Forall (fun x => real m (fst x)) (whole m).
Proof.
  unfold whole. generalize 0%nat. apply (by_stages (fun n known => forall k, Forall (fun x => real n (fst x)) (nth k known [])));
    [| intros n known H]; apply defined_keeps; try (intros; now apply Forall_app); try apply Forall_nil; try (intros []; apply Forall_nil).
  all: try (intros; apply Forall_cons; [unfold real, levels; simpl; nia | constructor]).
  intros k. eapply Forall_impl; [| apply (H k)]. unfold real, levels. intros; nia.
Qed.

(* -- The length -- *)

Variable worths : list Q.
Definition added (a b : Q) : Q := Qred (a + b).
Definition move_worth : Q := if Qeq_bool lambda 1 then 1 else 0.
Definition long_enough : bool :=
  all2 (fun a b => Qle_bool b a) (defined 0 added (fun _ _ _ => 1) kept bottom []) worths &&
  all2 (fun a b => Qle_bool (b * lambda) a) (defined 0 added (fun _ _ _ => move_worth) kept stage worths) worths &&
  Qle_bool c (nth 0 worths 0).

Lemma whole_long m : long_enough = true -> c * lambda ^ Z.of_nat m <= rational (length (whole m)).
Proof.
  intros ((B & U)%andb_prop & C%Qle_bool_iff)%andb_prop.
  pose (R n a (w : list move) := a * lambda ^ Z.of_nat n <= rational (length w)).
  assert (forall n, 0 <= lambda ^ Z.of_nat n) as positive by (intros; now apply Qpower_0_le).
  assert (forall n, R n 0 []) as Z by (intros; unfold R; now rewrite Qmult_0_l).
  assert (forall n a b v w, R n a v -> R n b w -> R n (added a b) (v ++ w)) as J.
  { unfold R, added. intros. rewrite Qred_correct, length_of_app, rational_plus. lra. }
  enough (related (R m) 0 worths (later m base lowest)) as H by (specialize (H 0%nat); specialize (positive m); unfold R, whole in *; nra).
  apply (by_stages (fun n => related (R n) 0 worths)); [| intros n known K].
  - refine (related_weaker (R 0%nat) _ 0 _ _ _ _ B _ eq_refl _); [| apply defined_related; auto using related_nil; easy].
    unfold R. intros a b w L%Qle_bool_iff. simpl. lra.
  - refine (related_weaker (R n) _ 0 _ _ _ _ U _ eq_refl _); [| apply defined_related; auto]; unfold R.
    + intros a b w L%Qle_bool_iff H. rewrite Nat2Z.inj_succ, <- Z.add_1_l, Qpower_plus by easy.
      change (lambda ^ 1) with lambda. specialize (positive n). nra.
    + intros. unfold move_worth. destruct (Qeq_bool lambda 1) eqn:E; [| now rewrite Qmult_0_l].
      apply Qeq_bool_eq in E. now rewrite E, Qpower_1.
Qed.

(* -- The turns -- *)

Definition traces (counts : nat -> nat -> bool) := defined Idle followed (fun n l => noted (counts n l)) kept.
Definition same_trace (a b : trace) : bool :=
  match a, b with Idle, Idle | Broken, Broken => true | Turns f l, Turns f' l' => eqb f f' && eqb l l' | _, _ => false end.
Definition tracks (f : id -> bool) := related (fun t w => t = traced f w) Idle.

Lemma traces_sound f counts from most p ts known : (forall n l, counts n l = f (point_at from most n l)) ->
  tracks f ts known -> tracks f (traces counts p ts) (words from most p known).
Proof.
  intros H. apply defined_related; [easy | intros a b v w -> ->; now rewrite traced_app |].
  intros n l d. simpl. rewrite H. now destruct f.
Qed.

Lemma tracks_same f ts us known : all2 same_trace ts us = true -> tracks f ts known -> tracks f us known.
Proof. intros H. apply (related_weaker _ _ _ _ _ _ _ H); [| easy]. now intros [| [] [] |] [| [] [] |]. Qed.

Lemma tracks_idle f from most p known : (forall n l, f (point_at from most n l) = false) ->
  tracks f [] known -> tracks f [] (words from most p known).
Proof.
  intros H K k. replace (nth k [] Idle) with Idle by now destruct k.
  apply (defined_keeps (fun w => Idle = traced f w)); [easy | | |].
  - intros v w A B. now rewrite traced_app, <- A, <- B.
  - intros n l d. simpl. now rewrite H.
  - intros j. rewrite <- (K j). now destruct j.
Qed.

Definition in_turn : bool :=
  let ts := traces (fun _ _ => true) bottom [] in
  begins first (nth 0 ts Idle) && all2 same_trace (traces (fun _ _ => true) stage ts) ts.

Lemma whole_turns m : in_turn = true -> begins first (traced (fun _ => true) (whole m)) = true.
Proof.
  intros (B & F)%andb_prop.
  enough (tracks (fun _ => true) (traces (fun _ _ => true) bottom []) (later m base lowest)) as H by now rewrite (H 0%nat) in B.
  apply (by_stages (fun _ => tracks _ _)); intros; [| apply (tracks_same _ _ _ _ F)]; apply traces_sound; try easy.
  now apply related_nil.
Qed.

(* One point, by its height above the stage's base, or None once it lies below that. *)
Definition height (l from : nat) : option nat := if from <=? l then Some (l - from)%nat else None.
Definition is_it (most name : nat) (h : option nat) (n l : nat) : bool :=
  match h with Some h => same_id (name, h) (point_at 0 most n l) | None => false end.
Definition leaves (name : nat) : bool := half <=? name.

Fixpoint settles (fuel name : nat) (h : option nat) (ts : list trace) : bool :=
  let next := traces (is_it span name h) stage ts in
  begins (leaves name) (nth 0 ts Idle) &&
  match fuel, h with
  | O, None => all2 same_trace next ts
  | O, _ => false
  | S fuel, _ => settles fuel name (match h with Some h => height h period | None => None end) next
  end.

Lemma settles_sound name l j : forall fuel from ts known, settles fuel name (height l from) ts = true ->
  tracks (same_id (name, l)) ts known -> begins (leaves name) (traced (same_id (name, l)) (nth 0 (later j from known) [])) = true.
Proof.
  induction j as [| j IH]; intros n from ts known H K.
  { simpl. rewrite <- (K 0%nat). destruct n; now apply andb_prop in H. }
  apply (traces_sound _ (is_it span name (height l from)) from span stage) in K.
  2: { intros a b. apply eq_true_iff_eq. unfold height, is_it, point_at.
       destruct (Nat.leb_spec from l); rewrite !same_id_iff, !pair_equal_spec; [lia | split; [easy | lia]]. }
  assert (height l (from + period) = match height l from with Some h => height h period | None => None end) as E.
  { unfold height. destruct (Nat.leb_spec from l), (Nat.leb_spec (from + period) l);
      try destruct (Nat.leb_spec period (l - from)); try f_equal; lia. }
  destruct n; pose proof H as (_ & next)%andb_prop.
  - destruct (height l from); [easy |]. apply (IH 0%nat _ ts); [now rewrite E | exact (tracks_same _ _ _ _ next K)].
  - eapply (IH n); [rewrite E; exact next | exact K].
Qed.

Definition possible : bool :=
  forallb (fun name =>
    forallb (fun l => settles fuel name (height l base) (traces (is_it (base + span - period) name (Some l)) bottom [])) (seq 0 (levels 0)) &&
    forallb (fun h => settles fuel name (Some h) []) (seq (S span - period) period)) (seq 0 (half + half)).

Lemma whole_possible m x : possible = true -> (fst x < half + half)%nat ->
  begins (leaves (fst x)) (traced (same_id x) (whole m)) = true.
Proof.
  destruct x as [name l]. unfold possible, whole, levels. rewrite forallb_forall. cbn [fst]. intros H N.
  destruct (andb_prop _ _ (H name ltac:(apply in_seq; lia))) as (low & high). rewrite forallb_forall in low, high.
  assert (forall from most n k, (from + most < l)%nat -> same_id (name, l) (point_at from most n k) = false) as missed.
  { intros. apply not_true_iff_false. unfold point_at. rewrite same_id_iff, pair_equal_spec. lia. }
  destruct (le_lt_dec l (base + span - period)) as [L | L].
  { eapply settles_sound; [apply low, in_seq; lia |]. apply traces_sound; [easy | now apply related_nil]. }
  assert (tracks (same_id (name, l)) [] lowest) as K by (apply tracks_idle; [auto | now apply related_nil]).
  assert (base + S span <= l + period)%nat as L' by lia. clear H low L. revert K L'. generalize lowest, base.
  induction m as [| m IH]; intros known from K L; [simpl; now rewrite <- (K 0%nat) |].
  destruct (le_lt_dec l (from + span)).
  - apply (settles_sound _ _ _ fuel _ []); [| exact K]. unfold height.
    destruct (Nat.leb_spec from l); [apply high, in_seq |]; lia.
  - apply IH; [apply tracks_idle; auto | lia].
Qed.

(* -- The ranges. A pair stands for a number a * S + b, by its value at S = 1 and its limit. -- *)

Definition form := (Q * Q)%type.
Definition q : Q := Qred (power period).
Definition grows : bool := Qle_bool 1 q.
Definition at_size (S : Q) (x : form) : Q := if grows then fst x + (S - 1) * snd x else S * fst x + (1 - S) * snd x.
Definition reached (S : Q) : Prop := if grows then 1 <= S else 0 < S /\ S <= 1.
Definition multiple (a : Q) : form := (a, if grows then a else 0).
Definition shifted (k : Q) (a x : form) : form := (Qred (fst x + k * fst a), Qred (snd x + k * snd a)).
Definition raised (x : form) : form := if grows then (fst x + (q - 1) * snd x, q * snd x) else (q * fst x + (1 - q) * snd x, snd x).
Definition larger (a b : Q) : Q := if Qle_bool a b then b else a.

(* What some moves add to z, and bounds that z and -z must exceed for them all to push. *)
Record range := Range { adds : form; low : option form; high : option form }.
Definition no_range := Range (0, 0) None None.
Definition stricter (a b : option form) : option form :=
  match a, b with Some x, Some y => Some (larger (fst x) (fst y), larger (snd x) (snd y)) | None, x | x, None => x end.
Definition common (a b : range) : range :=
  Range (shifted 1 (adds a) (adds b)) (stricter (low a) (option_map (shifted (-(1)) (adds a)) (low b)))
        (stricter (high a) (option_map (shifted 1 (adds a)) (high b))).
Definition range_of (from most n l : nat) (d : bool) : range :=
  let x := point_at from most n l in let w := change W (x, d) in let bound := T x - w * (1 # 2) in
  Range (multiple w) (if Qle_bool 0 w then Some (multiple bound) else None) (if Qle_bool w 0 then Some (multiple (- bound)) else None).

Definition exceeds (S z : Q) (bound : option form) : Prop := match bound with Some x => at_size S x < z | None => True end.
Definition within (S : Q) (r : range) (w : list move) : Prop :=
  sum (change W) w == at_size S (adds r) /\ forall z, exceeds S z (low r) -> exceeds S (- z) (high r) -> pushes W T z w.

Lemma at_size_shifted S k a x : at_size S (shifted k a x) == at_size S x + k * at_size S a.
Proof. unfold at_size, shifted. destruct grows; cbn [fst snd]; rewrite !Qred_correct; ring. Qed.

Lemma at_size_rises S x y : reached S -> fst x <= fst y -> snd x <= snd y -> at_size S x <= at_size S y.
Proof. unfold at_size, reached. destruct grows; nra. Qed.

Lemma stricter_sound S z a b : reached S -> exceeds S z (stricter a b) -> exceeds S z a /\ exceeds S z b.
Proof.
  assert (forall a b, a <= larger a b /\ b <= larger a b) as L.
  { intros u v. unfold larger. destruct (Qle_bool u v) eqn:E; rewrite <- ?not_true_iff_false, Qle_bool_iff in E; lra. }
  destruct a, b; simpl; try tauto. intros R H. split; (eapply Qle_lt_trans; [apply at_size_rises | exact H]); simpl; auto; apply L.
Qed.

Lemma ranges_sound e from most p rs known : reached (power e) -> related (within (power e)) no_range rs known ->
  related (within (power e)) no_range (defined no_range common (range_of from most) kept p rs) (words (e + from) most p known).
Proof.
  intros R. apply defined_related.
  - split; [unfold at_size; destruct grows; simpl; ring | easy].
  - intros a b v w (A & V) (B & U). split; cbn [adds low high common]; [rewrite sum_app, at_size_shifted; lra |].
    intros z (La & L)%stricter_sound (Ha & H)%stricter_sound; try assumption. apply pushes_app; [auto |].
    apply U; [destruct (low b) | destruct (high b)]; simpl in *; try easy; rewrite at_size_shifted in *; lra.
  - intros n l d. assert (forall a, at_size (power e) (multiple a) == power e * a) as M
      by (intros; unfold at_size, multiple; destruct grows; simpl; ring).
    assert (0 < power e) by (unfold reached in R; destruct grows; lra).
    unfold within, range_of, point_at, change. cbn [adds low high sum fold_right pushes fst snd]. unfold change. cbn [fst snd].
    rewrite <- Nat.add_assoc. split; [rewrite M, at_level_raised by lia; ring |]. intros z L U. split; [| easy].
    rewrite !(at_level_raised _ _ e) by lia. revert L U.
    match goal with |- context [Qle_bool 0 (sign d * ?w)] => setoid_replace (sign d * (power e * w)) with (power e * (sign d * w))
      by ring; generalize (sign d * w) end.
    intros w. destruct (Qle_bool 0 w) eqn:A, (Qle_bool w 0) eqn:B; revert A B;
      rewrite <- ?not_true_iff_false, !Qle_bool_iff; cbn [exceeds]; rewrite ?M; intros; try lra.
    + assert (0 < w) by lra. apply Qmult_lt_0_compat; nra.
    + assert (w < 0) by lra. assert (power e * w < 0) by nra. nra.
Qed.

Definition implied (f : form -> form -> bool) (a b : option form) : bool :=
  match a, b with None, _ => true | Some x, Some y => f x y | _, None => false end.
Definition covers (f : form -> form -> bool) (a b : range) : bool :=
  f (adds a) (adds b) && f (adds b) (adds a) && implied f (low a) (low b) && implied f (high a) (high b).
Definition mapped (f : form -> form) (r : range) := Range (f (adds r)) (option_map f (low r)) (option_map f (high r)).

Lemma covers_sound S f a b w : (forall x y, f x y = true -> at_size S x <= at_size S y) ->
  covers f a b = true -> within S a w -> within S b w.
Proof.
  intros F (((A%F & B%F)%andb_prop & L)%andb_prop & H)%andb_prop (E & P). split; [lra |]. intros z U V.
  apply P; [destruct (low a), (low b) | destruct (high a), (high b)]; simpl in *; try easy; (apply F in L || apply F in H); lra.
Qed.

Variable ranges : list range.
Definition at_first (x y : form) : bool := Qle_bool (fst x) (fst y).
Definition always (x y : form) : bool := at_first x y && Qle_bool (snd x) (snd y).
Definition negative (bound : option form) : bool := match bound with Some x => below (fst x) 0 && Qle_bool (snd x) 0 | None => true end.
Definition all_push : bool :=
  below 0 q && all2 (covers at_first) (defined no_range common (range_of 0 (base + span - period)) kept bottom []) ranges &&
  all2 (fun a b => covers always a (mapped raised b)) (defined no_range common (range_of base span) kept stage ranges) ranges &&
  negative (low (nth 0 ranges no_range)) && negative (high (nth 0 ranges no_range)).

Lemma whole_pushes m : all_push = true -> pushes W T 0 (whole m).
Proof.
  intros ((((positive%below_iff & B)%andb_prop & U)%andb_prop & L)%andb_prop & H)%andb_prop.
  assert (forall n, power (S n * period) == q * power (n * period)) as next.
  { intros n. unfold q. rewrite Qred_correct. simpl. generalize (n * period)%nat. clear. intros e.
    induction period as [| p IH]; simpl; [| rewrite IH]; ring. }
  assert (forall n, reached (power (n * period))) as R.
  { unfold reached. pose proof (Qle_bool_iff 1 q) as G. fold grows in G.
    destruct grows; [assert (1 <= q) | assert (q < 1)]; try (apply Qnot_le_lt; now rewrite <- G); try now apply G.
    all: induction n; [simpl | rewrite next]; nra. }
  enough (related (within (power (m * period))) no_range ranges (later m base lowest)) as K.
  { specialize (R m). apply (K 0%nat); [destruct low as [x |] | destruct high as [x |]]; try easy; simpl in *;
      [clear H; rename L into H |]; apply andb_prop in H as (?%below_iff & ?%Qle_bool_iff); unfold at_size, reached in *; destruct grows; nra. }
  apply (by_stages (fun n => related (within (power (n * period))) no_range ranges)); [| intros n known K].
  - refine (related_weaker (within (power 0)) _ no_range _ _ _ _ B _ eq_refl _).
    + intros a b w. apply covers_sound. intros x y F%Qle_bool_iff. unfold at_size. destruct grows; simpl; lra.
    + apply (ranges_sound 0 0); [exact (R 0%nat) |]. apply related_nil. split; [unfold at_size; now destruct grows | easy].
  - refine (related_weaker (within (power (n * period))) _ no_range _ _ _ _ U _ _ _); [| | now apply ranges_sound].
    + intros a b w C V. apply (covers_sound (power (n * period)) _ _ _ w) in C as (E & P); [| | exact V].
      2: { intros x y (?%Qle_bool_iff & ?%Qle_bool_iff)%andb_prop. now apply at_size_rises. }
      assert (forall x, at_size (power (n * period)) (raised x) == at_size (power (S n * period)) x) as up
        by (intros; unfold at_size, raised; destruct grows; rewrite next; simpl; ring).
      split; [now rewrite <- up |]. intros z X Y. apply P; cbn [low high mapped];
        [destruct (low b) | destruct (high b)]; cbn [exceeds option_map] in *; now rewrite ?up.
    + unfold covers, always, at_first, raised. destruct grows; cbn [mapped no_range adds low high option_map implied fst snd];
        rewrite !andb_true_iff, !Qle_bool_iff; intuition lra.
Qed.

(* -- The instance -- *)

Definition named (d : bool) (m : nat) : list id := list_prod (seq (if d then half else 0) half) (seq 0 (levels m)).
Definition start (D : Q) (m : nat) : list cluster := instance W T D first (named first m) (named (negb first) m).

Lemma named_iff d m x : In x (named d m) <-> real m x /\ leaves (fst x) = d.
Proof.
  destruct x. unfold named, real, leaves. rewrite in_prod_iff, !in_seq. destruct d; rewrite ?Nat.leb_le, ?Nat.leb_gt; simpl; lia.
Qed.

Definition all_apart (tries : nat) : bool :=
  below 0 (scale * scale) &&
  forallb (fun a => let x := nth a values [] in negb (Qeq_bool (nth 0 x 0) 0) &&
    forallb (fun b => never_meet step (scale * scale) [0; 0] tries (if a =? b then step x else x) (nth b values []))
      (seq 0 (half + half))) (seq 0 (half + half)).

Lemma pairs_once (l r : list nat) : NoDup l -> NoDup r -> NoDup (list_prod l r).
Proof.
  intros L R. induction L as [| a l N _ IH]; [constructor |]. simpl. assert (forall b, ~ In (a, b) (list_prod l r)) as M by (intros b; rewrite in_prod_iff; tauto).
  revert IH M. generalize (list_prod l r). intros rest IH M. induction R as [| b r K _ IR]; [assumption |].
  cbn [map app]. constructor; [| auto]. rewrite in_app_iff, in_map_iff. now intros [(? & [= ->] & ?) | []%M].
Qed.

Theorem start_distinct tries m : all_apart tries = true -> eventually (fun D => distinct (start D m)).
Proof.
  intros (positive%below_iff & H)%andb_prop. rewrite forallb_forall in H.
  assert (forall x, In x (named first m ++ named (negb first) m) -> In (fst x) (seq 0 (half + half))) as names.
  { intros x. rewrite in_app_iff, !named_iff, in_seq. unfold real. lia. }
  apply instance_distinct.
  - enough (NoDup (named false m ++ named true m)) by (destruct first; [now rewrite Permutation_app_comm | assumption]).
    replace (_ ++ _) with (list_prod (seq 0 (half + half)) (seq 0 (levels m))); [apply pairs_once; apply seq_NoDup |].
    unfold named. rewrite seq_app. induction (seq 0 half) as [| a l IH]; [easy |]. cbn [app list_prod]. now rewrite IH, app_assoc.
  - intros [a l] (N%negb_true_iff%Qeq_bool_neq & _)%names%H%andb_prop. rewrite <- (Nat.add_0_r l), at_level_raised by lia.
    intros [Z |]%Qmult_integral; [| easy]. induction l; [easy |]. apply Qmult_integral in Z as [|]; [nra | auto].
  - assert (forall a b k l, In a (seq 0 (half + half)) -> In b (seq 0 (half + half)) -> (l <= k)%nat -> (a, k) <> (b, l) ->
      ~ (W (a, k) == W (b, l) /\ T (a, k) == T (b, l))) as ordered.
    { intros a b k l (_ & F)%H%andb_prop B L N (E & E'). rewrite forallb_forall in F. apply F in B.
      eapply never_meet_sound with (e := (k - l - if a =? b then 1 else 0)%nat) (a := l) in B; try assumption.
      - replace (Nat.iter _ step _) with (Nat.iter k step (nth a values [])) in B.
        + unfold apart, distance, dimension, at_level in *. simpl in *. rewrite E, E' in B. lra.
        + destruct (Nat.eqb_spec a b); [change (step ?x) with (Nat.iter 1 step x); rewrite <- iter_plus |]; f_equal; [| lia].
          assert (k <> l) by congruence. lia.
      - intros x y. unfold distance, dimension, step. cbn [seq sum fold_right nth]. rewrite !Qred_correct. ring.
      - unfold step. cbn [nth]. now rewrite (Qred_complete (scale * 0) 0) by ring. }
    intros [a k] [b l] A%names B%names N (E & E'). destruct (Nat.le_ge_cases l k);
      [apply (ordered a b k l) | apply (ordered b a l k)]; auto; now split.
Qed.

Theorem checker_sound tries m : long_enough && in_turn && possible && all_push = true ->
  exists P P' moves, length (concat P) = ((half + half) * levels m + 3)%nat /\ length P = 2%nat /\
    (all_apart tries = true -> distinct P) /\ run moves P P' /\ c * lambda ^ Z.of_nat m <= rational moves.
Proof.
  intros (((long & turns)%andb_prop & possible)%andb_prop & push)%andb_prop.
  assert (forall d, length (named d m) = (half * levels m)%nat) as L by (intros; unfold named; now rewrite length_of_prod, !length_of_seq).
  assert (eventually (fun D => exists P', run (length (whole m)) (start D m) P')) as runs.
  { apply (instance_runs W T (real m)); auto using whole_pushes, whole_real, whole_turns; [now rewrite !L |].
    intros x R. pose proof (whole_possible m x possible (proj1 R)). rewrite !named_iff. destruct (leaves (fst x)), first; auto. }
  assert (eventually (fun D => all_apart tries = true -> distinct (start D m))) as apart.
  { destruct (all_apart tries) eqn:E; [| now exists 0]. destruct (start_distinct _ m E) as (D & H). exists D. auto. }
  destruct (eventually_both _ _ _ runs apart (fun _ A B => conj A B)) as (D & H). destruct (H D (Qle_refl D)) as ((P' & R) & different).
  exists (start D m), P', (length (whole m)). repeat split; auto using whole_long.
  cbn [start instance concat]. rewrite !length_of_app, !length_of_map, !L. cbn [length]. lia.
Qed.
End Checker.

(* ---- The construction, as data for the checker ---- *)

Definition values : list point := [<% for w, t in data.values %>[<<number(w)>>; <<number(t)>>]<<"; " if not loop.last>><% endfor %>].
Definition scale : Q := <<number(gadget.scale)>>.

<% for name, bodies in (("bottom", data.bottom), ("stage", data.stage)) %>
Definition <<name>> : program := [
<% for body in bodies %>
  [<<body|join("; ")>>]<<";" if not loop.last>>
<% endfor %>
].

<% endfor %>
Definition worths : list Q := [<% for each in data.worths %><<number(each)>><<"; " if not loop.last>><% endfor %>].

Definition ranges : list range := [
<% for each in data.ranges %>
  Range <<each|join(" ")>><<";" if not loop.last>>
<% endfor %>
].

<% set first = "true" if data.inwards else "false" %>
Theorem long_runs : long_runs_with_two_clusters_exist.
Proof.
  assert (0 < <<data.half>> /\ 0 < <<data.period>> <= S <<data.span>> /\ <<data.period>> <= <<data.base>> + <<data.span>>)%nat as sizes by lia.
  intros m. destruct (checker_sound values scale <<data.half>> <<data.base>> <<data.period>> <<data.span>> <<data.worths|length>> <<data.fuel>> bottom stage <<first>> sizes worths ranges <<tries>> m)
    as (P & P' & moves & points & clusters & different & rest); [vm_cast_no_check (eq_refl true) |].
  exists P, P', moves. split; [refine (eq_trans points _); unfold levels; lia |]. split; [exact clusters |].
<% if distinct %>
  split; [apply different; vm_cast_no_check (eq_refl true) |].
<% endif %>
  exact rest.
Qed.

Print Assumptions long_runs.
