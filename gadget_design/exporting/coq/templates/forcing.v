(* ---- Gains in closed form ---- *)

Definition count (C : cluster) : Q := rational (length C).
Definition pull (C : cluster) : Q := count C / (count C + 1).
Definition spent (x : point) (C : cluster) : Q := spread (x :: C) - spread C.
Definition saved (x : point) (C : cluster) : Q := spent x C * ((count C + 1) / (count C - 1)).
Definition gains x S T : Prop := (1 < length S)%nat /\ T <> [] /\ spent x T < saved x S.
Definition quiet S T : Prop := forall x, In x S -> ~ gains x S T.

Lemma count_cons x C : count (x :: C) == 1 + count C.
Proof. apply rational_S. Qed.

Lemma count_positive C : C <> [] -> 0 < count C.
Proof. destruct C; [easy |]. rewrite count_cons. pose proof (rational_nonnegative (length C)). unfold count; lra. Qed.

Lemma pull_nonnegative C : 0 <= pull C.
Proof. pose proof (rational_nonnegative (length C)). apply Qle_shift_div_l; unfold count; lra. Qed.

Lemma spent_by_mean x C : C <> [] ->
  spent x C == pull C * sum (fun i => (nth i x 0 - mean C i) * (nth i x 0 - mean C i)) (seq 0 dimension).
Proof.
  intros N%count_positive. unfold spent, spread. generalize (seq 0 dimension); intros axes.
  rewrite <- sum_scale.
  match goal with |- ?a - ?b == ?c => enough (a == b + c) by lra end.
  rewrite <- sum_plus. apply sum_ext; intros i. pose (f := fun x : point => nth i x 0).
  change (sum (fun y => (f y - sum f (x :: C) / count (x :: C)) * (f y - sum f (x :: C) / count (x :: C))) (x :: C) ==
          sum (fun y => (f y - sum f C / count C) * (f y - sum f C / count C)) C +
          pull C * ((f x - sum f C / count C) * (f x - sum f C / count C))).
  clearbody f. rewrite !(squares_around f). fold (count (x :: C)) (count C).
  rewrite count_cons. unfold pull. cbn [sum fold_right].
  fold (sum f C) (sum (fun y => f y * f y) C). field. lra.
Qed.

Lemma saved_right x C : C <> [] -> saved x (x :: C) == spent x C.
Proof.
  intros N. unfold saved. rewrite !spent_by_mean by easy. apply count_positive in N.
  rewrite Qmult_comm, <- !sum_scale. apply sum_ext; intros i. unfold pull, mean.
  fold (count (x :: C)) (count C). rewrite count_cons. cbn [sum fold_right].
  fold (sum (fun x : point => nth i x 0) C). unfold sum, point. field. lra.
Qed.

Lemma spread_permuted C C' : Permutation C C' -> spread C == spread C'.
Proof.
  intros H. rewrite !spread_by_pairs, (Permutation_length H), (sum_permuted _ _ _ H).
  apply Qmult_comp; [reflexivity |]. apply sum_ext; intros x. now apply sum_permuted.
Qed.

Lemma sum_at_most {A} (f g : A -> Q) l : (forall a, f a <= g a) -> sum f l <= sum g l.
Proof. intros H; induction l; simpl; [| specialize (H a)]; lra. Qed.

Lemma spent_nonnegative x C : C <> [] -> 0 <= spent x C.
Proof.
  intros N. rewrite spent_by_mean by easy. apply Qmult_le_0_compat; [apply pull_nonnegative |].
  induction (seq 0 dimension); simpl; [| pose proof (square_nonnegative (nth a x 0 - mean C a))]; lra.
Qed.

(* The triangle inequality through z, without roots. *)
Lemma spent_at_least t z x C : 0 < t -> C <> [] ->
  (1 - t) * pull C * distance z x + (1 - / t) * spent z C <= spent x C.
Proof.
  intros T N. rewrite !spent_by_mean by easy. unfold distance. rewrite <- !sum_scale, <- sum_plus.
  apply sum_at_most; intros i. generalize (nth i x 0) (nth i z 0) (mean C i) (pull_nonnegative C).
  intros a b m P. apply Qle_minus_iff.
  setoid_replace (pull C * ((a - m) * (a - m)) +
    - ((1 - t) * pull C * ((a - b) * (a - b)) + (1 - / t) * (pull C * ((b - m) * (b - m)))))
    with (pull C * t * ((a - b - (m - b) / t) * (a - b - (m - b) / t))) by (field; lra).
  apply Qmult_le_0_compat; [apply Qmult_le_0_compat; lra | apply square_nonnegative].
Qed.

(* ---- Runs without a choice ---- *)

Definition alike : list cluster -> list cluster -> Prop := PermutationA (@Permutation point).

Local Instance alike_equivalence : Equivalence alike.
Proof. apply Equivalence_instance_0, Permutation_Equivalence. Qed.

Lemma permuted_alike P P' : Permutation P P' -> alike P P'.
Proof. apply Permutation_PermutationA, Permutation_Equivalence. Qed.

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

Definition only (P P1 : list cluster) : Prop := forall P', improving_move P P' -> alike P' P1.

Inductive funnel : list cluster -> list cluster -> Prop :=
| funnel_end P : funnel P P
| funnel_step P P1 P2 : only P P1 -> funnel P1 P2 -> funnel P P2.

Lemma funnel_trans P P1 P2 : funnel P P1 -> funnel P1 P2 -> funnel P P2.
Proof. induction 1; intros; [assumption | econstructor; eauto]. Qed.

Lemma funnel_longest P E : funnel P E -> local_optimum E ->
  forall a b A B A' B', alike P A -> alike P B -> run a A A' -> local_optimum A' -> run b B B' -> (b <= a)%nat.
Proof.
  induction 1 as [P | P P1 E O _ IH]; intros stuck a b A B A' B' HA HB RA SA RB;
    (destruct RB as [| b B B1 B' MB RB]; [lia |]); destruct (alike_moves _ _ _ HB MB) as (PB & M & EB).
  - destruct (stuck _ M).
  - destruct RA as [A | a A A1 A' MA RA].
    + symmetry in HA. destruct (alike_moves _ _ _ HA M) as (? & MA & _). destruct (SA _ MA).
    + destruct (alike_moves _ _ _ HA MA) as (PA & M' & EA). apply le_n_S.
      apply (IH stuck a b A1 B1 A' B'); try assumption; [now rewrite <- (O _ M') | now rewrite <- (O _ M)].
Qed.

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

Lemma improving_gains P P' : improving_move P P' -> exists x S T S' T' others,
  Permutation P (S :: T :: others) /\ Permutation P' (S' :: T' :: others) /\
  Permutation S (x :: S') /\ Permutation T' (x :: T) /\ In x S /\ gains x S T.
Proof.
  intros (x & S & T & S' & T' & others & H & H' & HS & HT & NS & NT & L).
  apply (cost_falls _ _ _ _ _ _ _ H H') in L. exists x, S, T, S', T', others. repeat split; try assumption.
  - rewrite HS. apply in_eq.
  - rewrite HS. destruct S'; [easy | simpl; lia].
  - assert (saved x S == saved x (x :: S')) as ->.
    { unfold saved, spent, count. now rewrite (Permutation_length HS), (spread_permuted _ _ HS),
        (spread_permuted _ _ (perm_skip x HS)). }
    rewrite saved_right by easy. unfold spent.
    rewrite (spread_permuted _ _ HS), (spread_permuted _ _ HT) in L. lra.
Qed.

Lemma peaceful_optimum P : peaceful P -> local_optimum P.
Proof. intros H P' (x & S & T & ? & ? & ? & E & _ & _ & _ & I & G)%improving_gains. exact (H _ _ _ E x I G). Qed.

Lemma only_by_pair x X Y X' Y' O P P1 :
  Permutation P (X :: Y :: O) -> Permutation P1 (X' :: Y' :: O) -> peaceful (X :: O) -> peaceful (Y :: O) ->
  quiet Y X -> (forall y, In y X -> gains y X Y -> y = x) ->
  Permutation X (x :: X') -> Permutation Y' (x :: Y) -> only P P1.
Proof.
  intros HP HP1 PX PY back sole HX HY P' (y & S & T & S' & T' & others & E & E' & HS & HT & I & G)%improving_gains.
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

(* ---- Clusters by number, and which two are quiet ---- *)

Variables (shapes : list (list member)) (origin : point).
Hypothesis origin_fixed : step origin = origin.
Hypothesis factor_large : 1 <= factor.

Definition members (i : nat) : list member := nth i ([] :: shapes) [].
Definition shape (level i : nat) : cluster := map (place level) (members i).
Definition stretch (e : nat) : Q := Nat.iter e (Qmult factor) 1.

Lemma stretch_large e : 1 <= stretch e.
Proof. induction e; simpl; nra. Qed.

Lemma spent_step x C : spent (step x) (map step C) == factor * spent x C.
Proof. unfold spent. change (step x :: map step C) with (map step (x :: C)). rewrite !spread_step. ring. Qed.

Lemma shape_step a i : shape (S a) i = map step (shape a i).
Proof. unfold shape. now rewrite map_map. Qed.

Lemma spent_raised e a b p i : spent (place (e + a) p) (shape (e + b) i) == stretch e * spent (place a p) (shape b i).
Proof.
  induction e; [simpl; ring |]. simpl plus. rewrite shape_step.
  change (place (S (e + a)) p) with (step (place (e + a) p)). rewrite spent_step, IHe. simpl; ring.
Qed.

Lemma origin_spent e b i : spent origin (shape (e + b) i) == stretch e * spent origin (shape b i).
Proof. induction e; [simpl; ring |]. simpl plus. rewrite shape_step, <- origin_fixed at 1. rewrite spent_step, IHe. simpl; ring. Qed.

Lemma origin_distance e a p : distance origin (place (e + a) p) == stretch e * distance origin (place a p).
Proof.
  induction e; [simpl; ring |]. change (place (S e + a) p) with (step (place (e + a) p)).
  rewrite <- origin_fixed at 1. rewrite similar, IHe. simpl; ring.
Qed.

Lemma shape_length a i : length (shape a i) = length (members i).
Proof. apply map_length. Qed.

Lemma shape_empty a b i : shape a i <> [] -> shape b i <> [].
Proof. unfold shape. now destruct (members i). Qed.

Lemma saved_raised e a p i : saved (place (e + a) p) (shape (e + a) i) == stretch e * saved (place a p) (shape a i).
Proof. unfold saved, count. rewrite spent_raised, !shape_length. ring. Qed.

Lemma gains_lowered e a b p i j :
  gains (place (e + a) p) (shape (e + a) i) (shape (e + b) j) -> gains (place a p) (shape a i) (shape b j).
Proof.
  intros (L & N & G). rewrite shape_length in L. split; [now rewrite shape_length |].
  split; [exact (shape_empty _ _ _ N) |]. rewrite spent_raised, saved_raised in G. pose proof (stretch_large e). nra.
Qed.

Lemma quiet_raised e a b i j : quiet (shape a i) (shape b j) -> quiet (shape (e + a) i) (shape (e + b) j).
Proof. intros H x (p & <- & I)%in_map_iff G%gains_lowered. exact (H _ (in_map _ _ _ I) G). Qed.

(* A table of a function's first values. *)
Definition memo {A} (f : nat -> A) (n : nat) : nat -> A :=
  let table := map f (seq 0 n) in fun i => match nth_error table i with Some a => a | None => f i end.

Lemma memo_right {A} (f : nat -> A) n i : memo f n i = f i.
Proof.
  unfold memo. destruct (nth_error _ i) eqn:E; [| reflexivity].
  assert (i < n)%nat by (rewrite <- (seq_length n 0), <- (map_length f); apply nth_error_Some; congruence).
  apply (nth_error_nth _ _ (f 0%nat)) in E. now rewrite map_nth, seq_nth in E.
Qed.

Definition price (C : cluster) : point -> Q :=
  let weight := Qred (pull C) in
  let centre := map (fun i => (i, Qred (quick_sum (fun x => nth i x 0) C / count C))) (seq 0 dimension) in
  fun x => weight * sum (fun m => let d := nth (fst m) x 0 - snd m in d * d) centre.

Lemma price_right C x : C <> [] -> price C x == spent x C.
Proof.
  intros N. rewrite spent_by_mean by easy. unfold price. rewrite Qred_correct, sum_map.
  apply Qmult_comp; [reflexivity |]. apply sum_ext; intros i. cbv [fst snd].
  now rewrite Qred_correct, quick_sum_right.
Qed.

Definition same_member (p q : member) : {p = q} + {p <> q}.
Proof. repeat decide equality. Defined.

Record summary := Summary { cost_of : point -> Q; movers : list (member * point * Q) }.

Definition summarise (a i : nat) : summary :=
  let C := shape a i in let cost := price C in
  Summary cost (map (fun p => let x := place a p in (p, x, Qred (cost x * ((count C + 1) / (count C - 1)))))
                    (nodup same_member (members i))).

Variable look : nat -> nat -> summary.
Hypothesis look_right : forall a i, look a i = summarise a i.

(* Each point of one cluster saves at most so much, or else the other cluster is empty. *)
Definition bounded (a i j : nat) (most : member -> point -> Q -> bool) : bool :=
  match members j with [] => true | _ => forallb (fun m => most (fst (fst m)) (snd (fst m)) (snd m)) (movers (look a i)) end.

Lemma bounded_sound a i j most p b : bounded a i j most = true -> In p (members i) -> shape b j <> [] ->
  exists v, v == saved (place a p) (shape a i) /\ most p (place a p) v = true.
Proof.
  unfold bounded, shape at 1. destruct (members j); [easy |]. rewrite look_right, forallb_forall. intros H I _.
  eexists; split; [| exact (H _ (in_map _ _ _ (proj2 (nodup_In same_member _ _) I)))]. cbv [snd].
  rewrite Qred_correct, price_right; [reflexivity |]. unfold shape. now destruct (members i).
Qed.

Definition stays (except : member -> bool) (a i b j : nat) : bool :=
  let cost := cost_of (look b j) in bounded a i j (fun p x v => if except p then true else Qle_bool v (cost x)).

Lemma stays_sound except a i b j p : stays except a i b j = true -> In p (members i) ->
  gains (place a p) (shape a i) (shape b j) -> except p = true.
Proof.
  intros H I (_ & N & G). destruct (bounded_sound _ _ _ _ _ _ H I N) as (v & V & L).
  destruct (except p); [reflexivity |]. rewrite look_right in L. apply Qle_bool_iff in L.
  cbv [cost_of summarise] in L. rewrite price_right in L by easy. lra.
Qed.

Definition all_stay := stays (fun _ => false).

Lemma all_stay_sound a i b j : all_stay a i b j = true -> quiet (shape a i) (shape b j).
Proof. unfold all_stay. intros H x (p & <- & I)%in_map_iff G. discriminate (stays_sound _ _ _ _ _ _ H I G). Qed.

Definition at_peace (d i j : nat) : Prop := quiet (shape d i) (shape 0 j) /\ quiet (shape 0 j) (shape d i).
Definition both_stay (d i j : nat) : bool := all_stay d i 0 j && all_stay 0 j d i.

Lemma both_stay_sound d i j : both_stay d i j = true -> at_peace d i j.
Proof. intros (? & ?)%andb_prop. split; now apply all_stay_sound. Qed.

Definition out_of_reach (t : Q) (a i b j : nat) : bool :=
  let near := Qred ((1 - t) * pull (map (fun _ => origin) (members j))) in
  let far := Qred ((1 - / t) * cost_of (look b j) origin) in
  bounded a i j (fun _ x v => Qle_bool v (near * distance origin x + far)).

Lemma out_of_reach_sound t a i b j p e : out_of_reach t a i b j = true -> In p (members i) -> shape e j <> [] ->
  saved (place a p) (shape a i) <=
  (1 - t) * pull (shape e j) * distance origin (place a p) + (1 - / t) * spent origin (shape b j).
Proof.
  intros H I N. destruct (bounded_sound _ _ _ _ _ _ H I N) as (v & <- & L%Qle_bool_iff).
  rewrite look_right, !Qred_correct in L. cbv [cost_of summarise] in L.
  rewrite price_right in L by exact (shape_empty _ _ _ N).
  unfold pull, count in *. now rewrite shape_length; rewrite map_length in L.
Qed.

Lemma far_peace t d i j e : 0 < t -> 1 - / t <= 0 ->
  out_of_reach t d i 0 j = true -> out_of_reach 2 0 j d i = true -> at_peace (e + d) i j.
Proof.
  intros T T' down up. pose proof (stretch_large e) as large.
  split; intros x (p & <- & I)%in_map_iff (_ & N & G).
  - pose proof (out_of_reach_sound _ _ _ _ _ _ _ down I N) as H.
    pose proof (spent_at_least t origin (place (e + d) p) _ T N) as L.
    pose proof (spent_nonnegative origin _ N) as Z. rewrite origin_distance in L. rewrite saved_raised in G.
    assert ((1 - / t) * spent origin (shape 0 j) <= 0) as B by nra.
    revert H L B. generalize ((1 - / t) * spent origin (shape 0 j)) ((1 - t) * pull (shape 0 j)). intros. nra.
  - pose proof (out_of_reach_sound _ _ _ _ _ _ _ up I N) as H.
    pose proof (spent_at_least 2 origin (place 0 p) _ eq_refl N) as L.
    pose proof (spent_nonnegative origin _ (shape_empty _ d _ N)) as Z. rewrite origin_spent in L.
    change (/ 2) with (1 # 2) in *. nra.
Qed.

(* Clusters `span` or more levels apart are quiet if the upper is high and the lower is low. *)
Variables (span : nat) (high low : nat -> bool) (near : nat -> nat -> nat -> bool).
Hypothesis near_quiet : forall d i j, near d i j = true -> at_peace d i j.
Hypothesis far_quiet : forall d i j, (span <= d)%nat -> high i = true -> low j = true -> at_peace d i j.

Definition pile := list (nat * nat). (* levels above the next cluster, and its number *)
Definition stacked (s : pile) : stack := map (fun t => (fst t, members (snd t))) s.
Definition tall (s : pile) : nat := height (stacked s).
Definition shown (s : pile) : list cluster := meaning (stacked s).
Definition all (f : nat -> bool) (s : pile) : bool := forallb (fun t => f (snd t)) s.

Fixpoint row (i d : nat) (s : pile) : bool :=
  match s with [] => true | (b, j) :: s => (if d <? span then near d i j else high i && low j) && row i (d + b) s end.

Fixpoint calm (s : pile) : bool := match s with [] => true | (a, i) :: s => row i a s && calm s end.

Lemma tall_cons a i s : tall ((a, i) :: s) = (a + tall s)%nat.
Proof. reflexivity. Qed.

Lemma tall_app s r : tall (s ++ r) = (tall s + tall r)%nat.
Proof. unfold tall, stacked. now rewrite map_app, height_app. Qed.

Lemma shown_cons a i s : shown ((a, i) :: s) = shape (a + tall s) i :: shown s.
Proof. reflexivity. Qed.

Lemma all_app f s r : all f (s ++ r) = true <-> all f s = true /\ all f r = true.
Proof. unfold all. now rewrite forallb_app, andb_true_iff. Qed.

Lemma row_peace i s : forall d, row i d s = true ->
  forall C, In C (shown s) -> quiet (shape (d + tall s) i) C /\ quiet C (shape (d + tall s) i).
Proof.
  induction s as [| [b j] s IH]; [easy |]. cbn [row]. intros d (H & R)%andb_prop C.
  rewrite shown_cons, tall_cons. intros [<- | I]; [| rewrite Nat.add_assoc; now apply IH].
  assert (at_peace d i j) as (down & up).
  { destruct (Nat.ltb_spec d span); [auto | apply andb_prop in H as (? & ?); auto]. }
  apply (quiet_raised (b + tall s)) in down, up. rewrite Nat.add_0_r in *. now rewrite (Nat.add_comm d).
Qed.

Lemma calm_peaceful s : calm s = true -> peaceful (shown s).
Proof.
  induction s as [| [a i] s IH]; [intros _ S T others E%Permutation_nil; discriminate |].
  intros (R & H)%andb_prop. rewrite shown_cons. apply peaceful_cons; [auto | now apply row_peace].
Qed.

Lemma row_app i s r : forall d, row i d (s ++ r) = row i d s && row i (d + tall s) r.
Proof.
  induction s as [| [b j] s IH]; intros d; [change (tall []) with 0%nat; now rewrite Nat.add_0_r |].
  cbn [app row]. now rewrite IH, tall_cons, Nat.add_assoc, andb_assoc.
Qed.

Lemma row_far i s : high i = true -> all low s = true -> forall d, (span <= d)%nat -> row i d s = true.
Proof.
  intros H; induction s as [| [b j] s IH]; [easy |]. intros (L & A)%andb_prop d F. cbn [row snd] in *.
  rewrite (proj2 (Nat.ltb_ge _ _) F), H, L. apply IH; [exact A | lia].
Qed.

Lemma glue a b r : all high a = true -> (span <= tall b)%nat -> all low r = true ->
  calm (a ++ b) = true -> calm (b ++ r) = true -> calm (a ++ b ++ r) = true.
Proof.
  intros H W L C C'. induction a as [| [e i] a IH]; [assumption |].
  apply andb_prop in H as (Hi & H). apply andb_prop in C as (R & C). fold (a ++ b) in R.
  cbn [app calm]. rewrite (IH H C), app_assoc, row_app, R, row_far; try easy. rewrite tall_app; lia.
Qed.

Lemma shown_two A a B b C : exists h O, forall i j,
  Permutation (shown (A ++ (a, i) :: B ++ (b, j) :: C)) (shape (h + (a + tall B)) i :: shape (h + 0) j :: O).
Proof.
  destruct (meaning_app (stacked A) (a + (tall B + (b + tall C)))) as (MA & EA).
  destruct (meaning_app (stacked B) (b + tall C)) as (MB & EB).
  exists (b + tall C)%nat, (MA ++ MB ++ shown C). intros i j. unfold shown, stacked in *.
  rewrite map_app, EA; simpl; rewrite map_app, ?height_app; [| reflexivity].
  rewrite EB by reflexivity. simpl. rewrite gather. apply Permutation_refl'. unfold shape, tall, stacked.
  do 3 f_equal; [lia | f_equal; lia].
Qed.

(* The transfer is the only one that improves between these two clusters. *)
Definition sole (t : transfer) (a i i' b j j' : nat) : bool :=
  if same_members (members i) (source t) then if same_members (members i') (source' t) then
  if same_members (members j) (target t) then if same_members (members j') (target' t) then
    (a + old_level t =? b + new_level t)%nat && all_stay b j a i &&
    stays (fun p => if same_member p (mover t, old_level t) then true else false) a i b j
  else false else false else false else false.

Lemma sole_sound t a i i' b j j' h O P P1 : sole t a i i' b j j' = true ->
  Permutation P (shape (h + a) i :: shape (h + b) j :: O) ->
  Permutation P1 (shape (h + a) i' :: shape (h + b) j' :: O) ->
  peaceful (shape (h + a) i :: O) -> peaceful (shape (h + b) j :: O) -> only P P1.
Proof.
  unfold sole. destruct same_members as [S |]; [| easy]. destruct same_members as [S' |]; [| easy].
  destruct same_members as [T |]; [| easy]. destruct same_members as [T' |]; [| easy].
  intros ((same%Nat.eqb_eq & back)%andb_prop & forth)%andb_prop HP HP1 PX PY.
  apply (only_by_pair (place (h + a) (mover t, old_level t)) _ _ _ _ _ _ _ HP HP1 PX PY).
  - now apply quiet_raised, all_stay_sound.
  - intros y (p & <- & I)%in_map_iff G%gains_lowered. apply (stays_sound _ _ _ _ _ _ forth I) in G.
    now destruct same_member as [-> |].
  - unfold shape. rewrite S, S'. unfold source, source'. rewrite !map_app. symmetry; apply Permutation_middle.
  - replace (place _ _) with (place (h + b) (mover t, new_level t)) by (unfold place; simpl; f_equal; lia).
    unfold shape. rewrite T, T'. unfold target, target'. rewrite !map_app. symmetry; apply Permutation_middle.
Qed.

(* ---- The checker of forced runs ---- *)

(* Under a context that it leaves alone, a procedure takes one pile to another with no choice. *)
Record passage := Passage { context : pile; entry : pile; exit : pile }.

(* A transfer after so many clusters and across so many, with the two new ones; or a known passage. *)
Inductive order := Shift (down : bool) (which : N) (skip between upper lower : nat) | Pass (which : N).
Record forced_lemma := Force { passage_of : passage; first_case : N; next_case : list order }.

Definition same_pile (a b : pile) : {a = b} + {a <> b}.
Proof. repeat decide equality. Defined.

Definition wide (s : pile) : bool := span <=? tall s.
Definition empty (s : pile) : bool := match s with [] => true | _ => false end.

(* What may lie above a context, and what may lie below all that a passage shows. *)
Definition above (top ctx : pile) : Prop :=
  top = [] \/ (wide ctx = true /\ all high top = true /\ calm (top ++ ctx) = true).
Definition ground (floor t : pile) : Prop :=
  (floor = [] /\ t = []) \/
  exists deep, t = floor ++ deep /\ empty floor = false /\ wide floor = true /\ calm t = true /\ all low t = true.

Definition settled (floor ctx s : pile) : bool :=
  calm (ctx ++ s ++ floor) && (empty floor || all high (ctx ++ s)) && (negb (wide ctx) || all low s).

Lemma settled_sound floor ctx s top t : settled floor ctx s = true -> above top ctx -> ground floor t ->
  calm (top ++ ctx ++ s ++ t) = true.
Proof.
  intros ((C & H)%andb_prop & L)%andb_prop A G.
  assert (calm (ctx ++ s ++ t) = true /\ all low t = true) as (C' & L').
  { destruct G as [(-> & ->) | (deep & -> & E & W%Nat.leb_le & C' & L')]; [easy |]. split; [| easy].
    rewrite E in H. rewrite app_assoc in *. apply glue; try easy. now apply all_app in L'. }
  destruct A as [-> | (W & A & C'')]; [assumption |]. rewrite W in L. apply Nat.leb_le in W.
  apply glue; try easy. now apply all_app.
Qed.

Definition carry_out (known : list passage) (floor ctx s : pile) (o : order) : option pile :=
  match o with
  | Shift down n skip between i' j' =>
    match pick transfers n, skipn skip s with
    | Some t, (a, i) :: below =>
      match skipn between below with
      | (b, j) :: rest =>
        let middle := firstn between below in let d := (a + tall middle)%nat in
        let put i j := firstn skip s ++ (a, i) :: middle ++ (b, j) :: rest in
        if settled floor ctx (put i 0%nat) && settled floor ctx (put 0%nat j) &&
           (if down then sole t d i i' 0 j j' else sole t 0 j j' d i i')
        then Some (put i' j') else None
      | [] => None
      end
    | _, _ => None
    end
  | Pass n =>
    match pick known n with None => None | Some k =>
      let skip := (length s - length (entry k))%nat in let middle := firstn skip s in
      let top := firstn (length (ctx ++ middle) - length (context k)) (ctx ++ middle) in
      if same_pile (skipn skip s) (entry k) then if same_pile (ctx ++ middle) (top ++ context k) then
      if (if wide (context k) then all high top && settled [] ctx middle else empty top && negb (wide ctx))
      then Some (middle ++ exit k) else None else None else None
    end
  end.

Fixpoint carry_all known floor ctx (s : pile) (script : list order) : option pile :=
  match script with
  | [] => Some s
  | o :: script => match carry_out known floor ctx s o with Some s => carry_all known floor ctx s script | None => None end
  end.

Definition passes (t : pile) (k : passage) : Prop := forall top, above top (context k) ->
  funnel (shown (top ++ context k ++ entry k ++ t)) (shown (top ++ context k ++ exit k ++ t)).

Lemma carry_out_sound known floor t ctx s o s' : Forall (passes t) known -> ground floor t ->
  carry_out known floor ctx s o = Some s' -> passes t (Passage ctx s s').
Proof.
  intros K G H top A. cbn [context entry exit] in *. destruct o as [down n skip between i' j' | n]; cbn [carry_out] in H.
  - destruct (pick transfers n) as [move |]; [| easy].
    pose proof (firstn_skipn skip s) as E. destruct (skipn skip s) as [| [a i] below]; [easy |].
    pose proof (firstn_skipn between below) as F. destruct (skipn between below) as [| [b j] rest]; [easy |].
    revert E F H. generalize (firstn skip s) (firstn between below). intros first middle <- <-. cbv zeta.
    destruct (_ && _) eqn:checked; [intros [= <-] | easy].
    apply andb_prop in checked as ((X & Y)%andb_prop & S).
    apply (fun H => calm_peaceful _ (settled_sound _ _ _ _ _ H A G)) in X, Y.
    destruct (shown_two (top ++ ctx ++ first) a middle b (rest ++ t)) as (h & O & two).
    assert (forall i j, top ++ ctx ++ (first ++ (a, i) :: middle ++ (b, j) :: rest) ++ t =
                        (top ++ ctx ++ first) ++ (a, i) :: middle ++ (b, j) :: rest ++ t) as flat
      by (intros; now repeat (rewrite <- app_assoc; simpl)).
    rewrite !flat in *.
    apply (fun H => peaceful_part _ _ _ H (perm_trans (two _ _) (perm_swap _ _ _))) in X.
    apply (fun H => peaceful_part _ _ _ H (two _ _)) in Y.
    econstructor; [| constructor].
    destruct down; apply (sole_sound _ _ _ _ _ _ _ h O _ _ S); try assumption; rewrite two; constructor || reflexivity;
      reflexivity.
  - destruct (pick known n) as [k |] eqn:P; [| easy]. apply (pick_holds _ _ _ _ K) in P. cbv zeta in H.
    revert H. generalize (length s - length (entry k))%nat. intros skip.
    pose proof (firstn_skipn skip s) as E. revert E. generalize (firstn skip s) (skipn skip s). intros middle last <-.
    generalize (firstn (length (ctx ++ middle) - length (context k)) (ctx ++ middle)). intros more.
    destruct same_pile as [-> |]; [| easy]. destruct same_pile as [E |]; [| easy].
    destruct (if wide (context k) then _ else _) eqn:checked; [intros [= <-] | easy].
    assert (forall r, top ++ ctx ++ (middle ++ r) ++ t = (top ++ more) ++ context k ++ r ++ t) as flat.
    { intros r. rewrite <- !app_assoc, (app_assoc ctx), E. now rewrite <- app_assoc. }
    rewrite !flat. apply P. destruct (wide (context k)) eqn:W; apply andb_prop in checked as (H & S).
    + right. split; [exact W |]. split; [apply all_app; split; [now destruct A as [-> | (_ & ? & _)] | exact H] |].
      pose proof (settled_sound _ _ _ _ [] S A (or_introl (conj eq_refl eq_refl))) as C.
      now rewrite app_nil_r, E, app_assoc in C.
    + left. destruct more; [| easy]. destruct A as [-> | (W' & _)]; [reflexivity | now rewrite W' in S].
Qed.

Lemma carry_all_sound known floor t ctx : Forall (passes t) known -> ground floor t ->
  forall script s s', carry_all known floor ctx s script = Some s' -> passes t (Passage ctx s s').
Proof.
  intros K G. induction script as [| o script IH]; cbn [carry_all]; intros s s'.
  { intros [= <-] top _. constructor. }
  destruct (carry_out known floor ctx s o) as [r |] eqn:O; [| easy]. intros H top A.
  exact (funnel_trans _ _ _ (carry_out_sound _ _ _ _ _ _ _ K G O top A) (IH _ _ H top A)).
Qed.

Fixpoint low_passages (known : list passage) (cases : list (pile * pile * list order)) : list passage :=
  match cases with
  | [] => known
  | (ctx, s, script) :: cases =>
    match carry_all known [] ctx s script with
    | Some s' => low_passages (known ++ [Passage ctx s s']) cases
    | None => []
    end
  end.

Lemma low_passages_sound cases : forall known,
  Forall (passes []) known -> Forall (passes []) (low_passages known cases).
Proof.
  induction cases as [| [[ctx s] script] cases IH]; simpl; intros known K; [assumption |].
  destruct (carry_all known [] ctx s script) as [s' |] eqn:F; [| constructor].
  apply IH, Forall_app; split; [assumption |]. constructor; [| constructor].
  eapply carry_all_sound; [exact K | | exact F]. now left.
Qed.

Variables (rest floor deep : pile) (cases : list (pile * pile * list order)) (forced_lemmas : list forced_lemma).

Definition under (m : nat) : pile := Nat.iter m (app rest) (floor ++ deep).
Definition ends_in (result : option pile) (s : pile) : bool :=
  match result with Some s' => if same_pile s' s then true else false | None => false end.

Lemma ends_in_sound result s : ends_in result s = true -> result = Some s.
Proof. destruct result; simpl; [| easy]. now destruct same_pile as [-> |]. Qed.

Definition ground_holds : bool :=
  ends_in (Some (rest ++ floor)) (floor ++ rest) && negb (empty floor) && wide floor &&
  calm (floor ++ deep) && all low (floor ++ deep) && calm (rest ++ floor) && all high rest && all low rest.

Lemma ground_sound m : ground_holds = true -> ground floor (under m).
Proof.
  unfold ground_holds. rewrite !andb_true_iff, negb_true_iff.
  intros ((((((([= E]%ends_in_sound & N) & W) & C) & L) & C') & H) & L'). right.
  induction m as [| m (d & D & _ & _ & Cm & Lm)]; [now exists deep |].
  change (under (S m)) with (rest ++ under m). rewrite D in *. exists (rest ++ d). repeat split; try assumption.
  - now rewrite !app_assoc, E.
  - apply glue; try easy; [now apply Nat.leb_le | now apply all_app in Lm].
  - now apply all_app.
Qed.

Definition forcing_holds : bool :=
  let first := low_passages [] cases in let known := map passage_of forced_lemmas in
  forallb (fun l => let k := passage_of l in
    match pick first (first_case l) with None => false | Some whole =>
      ends_in (Some (context whole)) (context k) && ends_in (Some (entry whole)) (entry k ++ floor ++ deep) &&
      ends_in (Some (exit whole)) (exit k ++ floor ++ deep) end &&
    ends_in (carry_all known floor (context k) (entry k ++ rest) (next_case l)) (exit k ++ rest)) forced_lemmas.

Lemma forcing_sound : ground_holds = true -> forcing_holds = true ->
  forall m, Forall (passes (under m)) (map passage_of forced_lemmas).
Proof.
  unfold forcing_holds. rewrite forallb_forall. intros G H.
  induction m; apply Forall_map, Forall_forall; intros l (first & next)%H%andb_prop top A.
  - destruct (pick _ _) as [whole |] eqn:P; [| easy].
    apply (pick_holds (passes [])) in P; [| apply low_passages_sound; constructor].
    apply andb_prop in first as (([= E]%ends_in_sound & [= E']%ends_in_sound)%andb_prop & [= E'']%ends_in_sound).
    specialize (P top). rewrite E, E', E'', !app_nil_r in P. exact (P A).
  - apply ends_in_sound, (carry_all_sound _ _ _ _ IHm (ground_sound m G)) in next.
    specialize (next top A). cbn [context entry exit] in next. now rewrite <- !app_assoc in next.
Qed.

Definition same_run (k : claim) (p : passage) : bool :=
  if same_stack (stacked rest) resting then if same_stack (stacked (floor ++ deep)) bottom then
  if same_stack (stacked (context p ++ entry p)) (before k) then
  if same_stack (stacked (context p ++ exit p)) (after k) then settled floor (context p) (exit p)
  else false else false else false else false.

Theorem no_choice n k p :
  ground_holds = true -> forcing_holds = true -> pick (map passage_of forced_lemmas) n = Some p ->
  same_run k p = true -> forall m moves,
  run moves (meaning (before k ++ tail m)) (meaning (after k ++ tail m)) ->
  local_optimum (meaning (after k ++ tail m)) /\
  forall n P, run n (meaning (before k ++ tail m)) P -> local_optimum P -> n = moves.
Proof.
  intros G H P same m moves. unfold same_run in same.
  destruct same_stack as [R |]; [| easy]. destruct same_stack as [B |]; [| easy].
  destruct same_stack as [<- |]; [| easy]. destruct same_stack as [<- |]; [| easy].
  assert (tail m = stacked (under m)) as ->.
  { induction m; [now symmetry |]. change (resting ++ tail m = stacked (rest ++ under m)).
    rewrite IHm, <- R. symmetry; apply map_app. }
  unfold stacked. rewrite <- !map_app, <- !app_assoc.
  pose proof (pick_holds _ _ _ _ (forcing_sound G H m) P [] (or_introl eq_refl)) as F.
  pose proof (settled_sound _ _ _ [] _ same (or_introl eq_refl) (ground_sound m G)) as stuck.
  apply calm_peaceful, peaceful_optimum in stuck. intros designed. split; [exact stuck |].
  intros other E run_there optimum. apply Nat.le_antisymm.
  - eapply (funnel_longest _ _ F stuck); [reflexivity .. | exact designed | exact stuck | exact run_there].
  - eapply (funnel_longest _ _ F stuck); [reflexivity .. | exact run_there | exact optimum | exact designed].
Qed.

(* ---- The tables that the checker of forced runs looks things up in ---- *)

Definition listed (l : list nat) (i : nat) : bool := existsb (Nat.eqb i) l.

Lemma listed_in l n i : memo (listed l) n i = true -> In i l.
Proof. rewrite memo_right. now intros (k & I & <-%Nat.eqb_eq)%existsb_exists. Qed.

Definition near_table (pairs : list (list (list nat))) (n : nat) : nat -> nat -> nat -> bool :=
  memo (fun d => memo (fun i => let partners := nth i (nth d pairs []) [] in
    memo (fun j => if listed partners j then both_stay d i j else false) n) n) (length pairs).

Lemma near_table_sound pairs n d i j : near_table pairs n d i j = true -> at_peace d i j.
Proof. unfold near_table. cbv zeta. rewrite !memo_right. destruct listed; [apply both_stay_sound | easy]. Qed.

(* The first distances are tried exactly, and all further ones at once. *)
Definition far_holds (t : Q) (exact : nat) (highs lows : list nat) : bool :=
  forallb (fun i => forallb (fun j =>
    forallb (fun d => both_stay d i j) (seq span exact) &&
    out_of_reach t (span + exact) i 0 j && out_of_reach 2 0 j (span + exact) i) lows) highs.

Lemma far_sound t exact highs lows n : 0 < t -> Qle_bool (1 - / t) 0 = true -> far_holds t exact highs lows = true ->
  forall d i j, (span <= d)%nat -> memo (listed highs) n i = true -> memo (listed lows) n j = true -> at_peace d i j.
Proof.
  intros T T'%Qle_bool_iff H d i j F I%listed_in J%listed_in.
  unfold far_holds in H. rewrite forallb_forall in H. apply H in I. rewrite forallb_forall in I.
  apply I, andb_prop in J as ((first & down)%andb_prop & up).
  destruct (le_lt_dec (span + exact) d).
  - replace d with (d - (span + exact) + (span + exact))%nat by lia. now apply (far_peace t).
  - rewrite forallb_forall in first. apply both_stay_sound, first, in_seq. lia.
Qed.
