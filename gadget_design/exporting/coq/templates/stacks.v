(* ---- Instances as stacks of clusters ---- *)

(* The same number, in lowest terms at each step so that computing it is quick. *)
Definition quick_sum {A} (f : A -> Q) l := fold_right (fun a total => Qred (f a + total)) 0 l.

Lemma quick_sum_right {A} (f : A -> Q) l : quick_sum f l == sum f l.
Proof. induction l; [reflexivity |]. cbn [quick_sum fold_right sum]. now rewrite Qred_correct, IHl. Qed.

Definition member := (nat * nat)%type. (* a position, and how often it is mapped *)
Definition tier := (nat * list member)%type. (* levels above the next cluster, and its members *)
Definition stack := list tier.

Definition same_members (a b : list member) : {a = b} + {a <> b}.
Proof. repeat decide equality. Defined.

Definition same_stack (a b : stack) : {a = b} + {a <> b}.
Proof. repeat decide equality. Defined.

(* Numbered things, in a tree, so that each is found quickly. *)
Definition pick {A} (t : PositiveMap.t A) (n : N) : option A := PositiveMap.find (N.succ_pos n) t.
Definition put {A} (t : PositiveMap.t A) (n : N) (a : A) := PositiveMap.add (N.succ_pos n) a t.
Definition each {A} (P : A -> Prop) (t : PositiveMap.t A) : Prop := forall n a, pick t n = Some a -> P a.

Fixpoint numbered {A} (l : list A) (n : N) : PositiveMap.t A :=
  match l with [] => PositiveMap.empty A | a :: l => put (numbered l (N.succ n)) n a end.

Lemma each_put {A} (P : A -> Prop) t n a : each P t -> P a -> each P (put t n a).
Proof.
  intros H Pa k b. unfold pick, put. destruct (Pos.eq_dec (N.succ_pos k) (N.succ_pos n)) as [-> |].
  - rewrite PositiveMap.gss. congruence.
  - rewrite PositiveMap.gso by assumption. apply H.
Qed.

Lemma each_numbered {A} (P : A -> Prop) l : Forall P l -> forall n, each P (numbered l n).
Proof. induction 1; intros n; [intros k a; unfold pick; now rewrite PositiveMap.gempty | now apply each_put]. Qed.

(* What lies under the highest clusters, for every number m of further levels: with none the lowest
   clusters, and with one more a layer on top of the next trail. Trail 0 is that of the start. *)
Record trail (A : Type) := Trail { layer : list A; next : nat; base : list A }.
Arguments Trail {A}. Arguments layer {A}. Arguments next {A}. Arguments base {A}.

Definition trail_table {A} (resting bottom : list A) (others : list (trail A)) (t : nat) : trail A :=
  let usual := Trail resting 0 bottom in nth t (usual :: others) usual.

Fixpoint under {A} (table : nat -> trail A) (m t : nat) : list A :=
  match m with O => base (table t) | S m => layer (table t) ++ under table m (next (table t)) end.

Lemma under_usual {A} (resting bottom : list A) others m :
  under (trail_table resting bottom others) m 0 = Nat.iter m (app resting) bottom.
Proof. induction m; simpl; congruence. Qed.

Section Checker.
Variables (positions : list point) (step : point -> point) (factor : Q).
Hypothesis factor_positive : 0 < factor.
Hypothesis similar : forall x y, distance (step x) (step y) == factor * distance x y.

Definition place (level : nat) (p : member) : point :=
  Nat.iter (level + snd p) step (nth (fst p) positions []).

Fixpoint height (s : stack) : nat := match s with [] => 0 | t :: s => fst t + height s end.

Fixpoint meaning (s : stack) : list cluster :=
  match s with [] => [] | t :: rest => map (place (height s)) (snd t) :: meaning rest end.

Lemma height_app s r : height (s ++ r) = (height s + height r)%nat.
Proof. induction s; simpl; lia. Qed.

Lemma spread_step C : spread (map step C) == factor * spread C.
Proof.
  rewrite !spread_by_pairs, length_of_map, sum_map.
  rewrite (sum_ext _ (fun x => factor * sum (distance x) C)), sum_scale; [ring |].
  intros x. rewrite sum_map, <- sum_scale. apply sum_ext. intros; apply similar.
Qed.

Lemma meaning_app s h : exists M, forall r, height r = h -> meaning (s ++ r) = M ++ meaning r.
Proof.
  induction s as [| t s (M & IH)]; [now exists [] |].
  exists (map (place (fst t + (height s + h))) (snd t) :: M). intros r E.
  simpl. now rewrite height_app, IH, E.
Qed.

Lemma gather {A} (a b : A) u m r : Permutation (u ++ a :: m ++ b :: r) (a :: b :: u ++ m ++ r).
Proof.
  rewrite <- Permutation_middle. constructor. rewrite !app_assoc. now rewrite <- Permutation_middle.
Qed.

(* The members of each cluster, by their levels above the stack's bottom. *)
Fixpoint levelled (s : stack) : list (list member) :=
  match s with
  | [] => []
  | t :: rest => map (fun p => (fst p, height s + snd p)%nat) (snd t) :: levelled rest
  end.

Lemma meaning_levelled s r : meaning (s ++ r) = map (map (place (height r))) (levelled s) ++ meaning r.
Proof.
  induction s as [| t s IH]; [reflexivity |]. simpl. rewrite IH, map_map, height_app. f_equal.
  apply map_ext. intros p. unfold place. simpl. f_equal. lia.
Qed.

Definition reordered (s top : stack) : option stack :=
  let old := firstn (length top) s in
  let alike C := count_occ same_members (levelled old) C =? count_occ same_members (levelled top) C in
  if (height old =? height top)%nat && forallb alike (levelled old ++ levelled top)
  then Some (top ++ skipn (length top) s) else None.

Lemma reordered_sound s top s' tail : reordered s top = Some s' ->
  height (s ++ tail) = height (s' ++ tail) /\ Permutation (meaning (s ++ tail)) (meaning (s' ++ tail)).
Proof.
  unfold reordered. pose proof (firstn_skipn (length top) s) as E. revert E.
  generalize (firstn (length top) s) (skipn (length top) s). intros old rest <-.
  destruct (_ && _) eqn:H; [| easy]. intros [= <-].
  rewrite andb_true_iff, Nat.eqb_eq, forallb_forall in H. destruct H as (level & alike).
  rewrite <- !app_assoc. split; [rewrite !height_app; lia |].
  rewrite (meaning_levelled old), (meaning_levelled top).
  apply Permutation_app_tail, Permutation_map, (Permutation_count_occ same_members). intros C.
  destruct (in_dec same_members C (levelled old ++ levelled top)) as [I | I].
  - now apply Nat.eqb_eq, alike.
  - rewrite in_app_iff in I. rewrite !(proj1 (count_occ_not_In _ _ _)); tauto.
Qed.

Variables (resting bottom : stack).

Definition tail (m : nat) : stack := Nat.iter m (app resting) bottom.

Definition size (s : stack) : nat := length (flat_map snd s).

Lemma size_meaning s : length (concat (meaning s)) = size s /\ length (meaning s) = length s.
Proof. unfold size. induction s; simpl; rewrite ?length_of_app, ?length_of_map; lia. Qed.

Lemma size_tail s m :
  size (s ++ tail m) = (size resting * m + size (s ++ bottom))%nat /\
  length (s ++ tail m) = (length resting * m + length (s ++ bottom))%nat.
Proof.
  unfold size. induction m; [change (tail 0) with bottom; lia |].
  change (tail (S m)) with (resting ++ tail m). rewrite !flat_map_app, !length_of_app in *.
  unfold stack, tier in *. lia.
Qed.

Definition none_empty (s : stack) : bool := forallb (fun t => match snd t with [] => false | _ => true end) s.

Lemma start_filled top m : none_empty top && none_empty resting && none_empty bottom = true -> ~ In [] (meaning (top ++ tail m)).
Proof.
  intros ((T & R)%andb_prop & B)%andb_prop. assert (none_empty (top ++ tail m) = true) as H.
  { unfold none_empty in *. rewrite forallb_app. apply andb_true_intro, conj; [exact T |]. induction m; [exact B |].
    change (tail (S m)) with (resting ++ tail m). rewrite forallb_app. exact (andb_true_intro (conj R IHm)). }
  clear - H. induction (top ++ tail m) as [| [a [| p l]] s IH]; [easy .. |]. intros [E | I]; [discriminate | exact (IH H I)].
Qed.

(* ---- The points are distinct ---- *)

Variables (origin : point) (tries : nat).
Hypothesis origin_fixed : step origin = origin.

Definition spots (s : stack) : list point := concat (map (map (place (height bottom))) (levelled s)).
Definition never (upper lower : list point) : bool :=
  forallb (fun x => forallb (never_meet step factor origin tries x) lower) upper.
Fixpoint all_differ (l : list point) : bool :=
  match l with [] => true | x :: l => forallb (fun y => below 0 (distance x y)) l && all_differ l end.
Definition stays_clear (s : stack) : bool :=
  all_differ (spots s) && never (spots s) (concat (meaning bottom)) && never (map step (spots s)) (spots resting).
Definition all_apart (top : stack) : bool :=
  (height resting =? 1) && all_differ (concat (meaning bottom)) && stays_clear resting && stays_clear top.

Lemma all_differ_sound m l : all_differ l = true -> ForallOrdPairs apart (map (Nat.iter m step) l).
Proof.
  induction l as [| x l IH]; [constructor |]. intros (H & rest)%andb_prop. constructor; [| auto].
  rewrite forallb_forall in H. apply Forall_map, Forall_forall. intros y B%H%below_iff. now apply (apart_raised _ factor).
Qed.

Lemma never_sound upper lower x y e a : never upper lower = true -> In x upper -> In y lower ->
  apart (Nat.iter (a + e) step x) (Nat.iter a step y).
Proof.
  unfold never. rewrite forallb_forall. intros H F%H I. rewrite forallb_forall in F.
  apply (never_meet_sound step factor origin) with (fuel := tries); auto.
Qed.

Lemma start_distinct top m : all_apart top = true -> distinct (meaning (top ++ tail m)).
Proof.
  intros (((one%Nat.eqb_eq & B)%andb_prop & R)%andb_prop & H)%andb_prop.
  assert (forall s m, concat (meaning (s ++ tail m)) = map (Nat.iter m step) (spots s) ++ concat (meaning (tail m))) as parts.
  { intros s n. rewrite meaning_levelled, concat_app. f_equal. unfold spots. rewrite concat_map, map_map. f_equal.
    apply map_ext. intros C. rewrite map_map. apply map_ext. intros p. unfold place. rewrite <- iter_plus. f_equal.
    enough (height (tail n) = n + height bottom)%nat by lia.
    induction n; [easy |]. change (tail (S n)) with (resting ++ tail n). rewrite height_app. lia. }
  assert (forall s, stays_clear s = true -> forall n, distinct (meaning (tail n)) -> distinct (meaning (s ++ tail n))) as on_top.
  { intros s ((own & low)%andb_prop & middle)%andb_prop n D. unfold distinct. rewrite parts.
    apply pairs_app; [now apply all_differ_sound | exact D |]. intros ? y (x & <- & I)%in_map_iff. clear D.
    change n with (0 + n)%nat at 2. generalize 0%nat.
    induction n as [| n IH]; intros e; [rewrite Nat.add_0_r; exact (never_sound _ _ _ _ e 0 low I) |].
    change (tail (S n)) with (resting ++ tail n). rewrite parts, in_app_iff, in_map_iff.
    intros [(z & <- & J) | J]; [| rewrite <- Nat.add_succ_comm; now apply IH].
    replace (e + S n)%nat with (n + e + 1)%nat by lia. rewrite iter_plus. exact (never_sound _ _ _ _ e n middle (in_map _ _ _ I) J). }
  apply (on_top _ H). induction m; [| now apply (on_top _ R)].
  apply (all_differ_sound 0) in B. now rewrite map_id in B.
Qed.
