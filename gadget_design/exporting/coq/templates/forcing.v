(* ---- Runs without a choice ---- *)

(* In whatever order the clustering is listed, the method ends after exactly so many steps. *)
Definition fated (n : nat) (P : list cluster) : Prop := forall R, alike R P ->
  (exists E, run n R E /\ local_optimum E) /\ forall k E, run k R E -> local_optimum E -> k = n.

Definition leads (P P' : list cluster) (least : Q) : Prop :=
  exists n, least <= rational n /\ forall k, fated k P' -> fated (n + k) P.

Lemma fated_end P : local_optimum P -> fated 0 P.
Proof.
  intros H R A. apply (alike_optimum _ _ A) in H. split; [exists R; split; [constructor | easy] |].
  intros k E steps _. destruct steps as [| n R R' E M]; [easy | destruct (optimum_stuck _ _ H M)].
Qed.

Lemma leads_alike P P' w : alike P P' -> w <= 0 -> leads P P' w.
Proof. intros A L. exists 0%nat. split; [exact L |]. intros k H R B. apply H. now rewrite B. Qed.

Lemma leads_trans P P' P'' v w u : leads P P' v -> leads P' P'' w -> u <= v + w -> leads P P'' u.
Proof.
  intros (a & ? & A) (b & ? & B) L. exists (a + b)%nat. split; [rewrite rational_plus; lra |].
  intros k F. rewrite <- Nat.add_assoc. auto.
Qed.

Lemma leads_less P P' v w : leads P P' v -> w <= v -> leads P P' w.
Proof. intros (n & ? & H) L. exists n. split; [lra | exact H]. Qed.

Lemma leads_once P P1 : (exists P', improving_move P P') /\ (forall P', improving_move P P' -> alike P' P1) -> leads P P1 1.
Proof.
  intros ((P' & M) & only). exists 1%nat. split; [apply Qle_refl |]. intros k H R A.
  destruct (alike_moves _ _ _ A M) as (R' & N & B). rewrite (only _ M) in B. split.
  - destruct (H _ B) as ((E & steps & ends) & _). exists E. split; [econstructor; eauto | exact ends].
  - intros n E steps ends. destruct steps as [| n R R1 E first steps]; [destruct (optimum_stuck _ _ ends N) |].
    symmetry in A. destruct (alike_moves _ _ _ A first) as (P2 & K%only & C). simpl. f_equal.
    apply (H R1) with (E := E); [now rewrite <- C | assumption ..].
Qed.

(* ---- Clusters by number, and which two are quiet ---- *)

Variable shapes : list (list (member * nat)). (* with the number of copies *)

Definition weighted (i : nat) := nth i ([] :: shapes) [].
Definition members (i : nat) : list member := flat_map (fun p => repeat (fst p) (snd p)) (weighted i).
Definition shape (level i : nat) : cluster := map (place level) (members i).
Definition stretch (e : nat) : Q := Nat.iter e (Qmult factor) 1.

Lemma stretch_positive e : 0 < stretch e.
Proof. induction e; simpl; nra. Qed.

Lemma away_step x C : C <> [] -> away (step x) (map step C) == factor * away x C.
Proof.
  intros N. pose proof (spread_step (x :: C)) as H. cbn [map] in H.
  assert (map step C <> []) as M by (clear - N; now destruct C).
  pose proof (spread_cons (step x) _ M) as A. pose proof (spread_cons x _ N) as B. pose proof (spread_step C) as E.
  unfold count in A, B. rewrite length_of_map in A.
  apply count_positive in N. unfold count in N.
  assert (0 < rational (length C) / (rational (length C) + 1)) as W by (apply Qlt_shift_div_l; lra).
  apply (Qmult_inj_l _ _ (rational (length C) / (rational (length C) + 1))); unfold point in *; nra.
Qed.

Lemma shape_length a i : length (shape a i) = length (members i).
Proof. apply length_of_map. Qed.

Lemma shape_empty a b i : shape a i <> [] -> shape b i <> [].
Proof. unfold shape. now destruct (members i). Qed.

Lemma away_raised e b x i : shape b i <> [] -> away (Nat.iter e step x) (shape (e + b) i) == stretch e * away x (shape b i).
Proof.
  intros N. induction e; [simpl; ring |].
  replace (shape (S e + b) i) with (map step (shape (e + b) i)) by (unfold shape; now rewrite map_map).
  change (Nat.iter (S e) step x) with (step (Nat.iter e step x)). rewrite away_step, IHe by exact (shape_empty _ _ _ N). simpl; ring.
Qed.

Lemma place_raised e a p : place (e + a) p = Nat.iter e step (place a p).
Proof. unfold place. now rewrite <- iter_plus, Nat.add_assoc. Qed.

Definition spent a p b j : Q := joining (length (members j)) * away (place a p) (shape b j).
Definition saved a p i : Q := leaving (length (members i)) * away (place a p) (shape a i).

Lemma filled a p i : In p (members i) -> shape a i <> [].
Proof. unfold shape. now destruct (members i). Qed.

Lemma spent_raised e a p b j : shape b j <> [] -> spent (e + a) p (e + b) j == stretch e * spent a p b j.
Proof. intros N. unfold spent. rewrite place_raised, away_raised by easy. ring. Qed.

Lemma saved_raised e a p i : In p (members i) -> saved (e + a) p i == stretch e * saved a p i.
Proof. intros N%(filled a). unfold saved. rewrite place_raised, away_raised by easy. ring. Qed.

Lemma gains_lowered e a b p i j : In p (members i) -> gains (place (e + a) p) (shape (e + a) i) (shape (e + b) j) ->
  shape b j <> [] /\ tempted (spent a p b j) (saved a p i) = true.
Proof.
  intros I (N%(shape_empty _ b) & G). split; [exact N |]. rewrite !shape_length in G.
  change (tempted (spent (e + a) p (e + b) j) (saved (e + a) p i) = true) in G.
  rewrite tempted_iff in *. rewrite spent_raised, saved_raised in G by easy. pose proof (stretch_positive e). nra.
Qed.

(* A table of a function's first values. *)
Definition memo {A} (f : nat -> A) (n : nat) : nat -> A :=
  let table := map f (seq 0 n) in fun i => match nth_error table i with Some a => a | None => f i end.

Lemma memo_right {A} (f : nat -> A) n i : memo f n i = f i.
Proof.
  unfold memo. destruct (nth_error _ i) eqn:E; [| reflexivity].
  assert (i < n)%nat by (rewrite <- (length_of_seq n 0), <- (length_of_map f); apply nth_error_Some; congruence).
  apply (nth_error_nth _ _ (f 0%nat)) in E. now rewrite map_nth, seq_nth in E.
Qed.

(* A cluster's centre and points: exactly, and rounded down to whole multiples of some unit. *)
Record mover := Mover { who : member; spot : point; saving : Q; rough_spot : list Z; rough_saving : Z }.
Record summary := Summary { weight : Q; centre : point; rough_centre : list Z; movers : list mover; occupied : bool }.

Variable located : nat -> nat -> point.
Hypothesis located_right : forall name level, located name level = place 0 (name, level).

Definition rough (unit : Q) (x : point) : list Z := map (fun i => Qfloor (nth i x 0 / unit)) (seq 0 dimension).
Definition quick_distance (x y : point) : Q :=
  quick_sum (fun i => let d := Qred (nth i y 0 - nth i x 0) in d * d) (seq 0 dimension).

Definition summarise (unit : Q) (a i : nat) : summary :=
  let at_level (p : member) := located (fst p) (a + snd p) in let n := length (members i) in
  let c := map (fun k => Qred (quick_sum (fun p => rational (snd p) * nth k (at_level (fst p)) 0) (weighted i) / rational n)) (seq 0 dimension) in
  Summary (Qred (joining n)) c (rough unit c)
    (map (fun p => let x := at_level (fst p) in let s := leaving n * quick_distance c x in
                   Mover (fst p) x s (rough unit x) (Qceiling (s / (unit * unit)))) (weighted i)) (0 <? n).

Lemma sum_on_axes (f g : nat -> Q) : (forall i, (i < dimension)%nat -> f i == g i) -> sum f (seq 0 dimension) == sum g (seq 0 dimension).
Proof.
  intros H. assert (forall i, In i (seq 0 dimension) -> f i == g i) as E by (intros i I%in_seq; apply H; lia).
  induction (seq 0 dimension); simpl; [| rewrite E, IHl]; auto with datatypes; easy.
Qed.

Lemma centre_right unit a i x : quick_distance (centre (summarise unit a i)) x == away x (shape a i).
Proof.
  unfold quick_distance. rewrite quick_sum_right. apply sum_on_axes. intros k K. cbv zeta. rewrite Qred_correct.
  enough (nth k (centre (summarise unit a i)) 0 == mean (shape a i) k) as -> by reflexivity.
  cbn [centre summarise]. erewrite nth_indep, map_nth with (d := 0%nat), seq_nth by (rewrite ?length_of_map, ?length_of_seq; exact K).
  rewrite Qred_correct, quick_sum_right. unfold mean. rewrite shape_length. apply Qdiv_comp; [| reflexivity].
  unfold shape, members. rewrite sum_map. induction (weighted i) as [| [p n] l IH]; [reflexivity |].
  cbn [flat_map]. rewrite sum_app, <- IH. apply Qplus_comp; [| reflexivity]. cbn [fst snd]. rewrite located_right.
  induction n; [apply Qmult_0_l |]. rewrite rational_S. cbn [repeat sum fold_right]. unfold sum in IHn. rewrite <- IHn.
  unfold place. simpl. ring.
Qed.

Lemma mover_right unit a i p : In p (members i) -> exists m, In m (movers (summarise unit a i)) /\ who m = p /\
  spot m = place a p /\ saving m == saved a p i /\ rough_spot m = rough unit (spot m) /\ rough_saving m = Qceiling (saving m / (unit * unit)).
Proof.
  intros (q & I & ->%repeat_spec)%in_flat_map. eexists. split; [exact (in_map _ _ _ I) |]. cbn [who spot saving rough_spot rough_saving].
  repeat split; [apply located_right |]. apply Qmult_comp; [reflexivity |]. rewrite (centre_right unit a i). now rewrite located_right.
Qed.

Fixpoint least_distance (x y : list Z) : Z :=
  match x, y with a :: x, b :: y => let gap := Z.max 0 (Z.abs (a - b) - 1) in gap * gap + least_distance x y | _, _ => 0 end%Z.

Lemma least_distance_sound unit x y : 0 < unit -> inject_Z (least_distance (rough unit y) (rough unit x)) * (unit * unit) <= quick_distance x y.
Proof.
  intros U. unfold quick_distance, rough. rewrite quick_sum_right. induction (seq 0 dimension) as [| i l IH]; [simpl; now rewrite Qmult_0_l |].
  cbn [map least_distance sum fold_right]. cbv zeta in *. rewrite inject_Z_plus, inject_Z_mult, Qred_correct, Qmult_plus_distr_l.
  apply Qplus_le_compat; [clear IH | exact IH].
  setoid_replace (nth i y 0 - nth i x 0) with ((nth i y 0 / unit - nth i x 0 / unit) * unit) by (field; lra).
  generalize (nth i y 0 / unit) (nth i x 0 / unit). intros a b.
  pose proof (Qfloor_le a). pose proof (Qfloor_le b). pose proof (Qlt_floor a). pose proof (Qlt_floor b).
  set (gap := Z.max _ _). enough (inject_Z gap * inject_Z gap <= (a - b) * (a - b)) by nra.
  assert (0 <= inject_Z gap) by (change 0 with (inject_Z 0); rewrite <- Zle_Qle; lia).
  assert (gap = 0 \/ Qfloor a = gap + 1 + Qfloor b \/ Qfloor b = gap + 1 + Qfloor a)%Z as [-> | [E | E]] by lia;
    [apply square_nonnegative | ..]; rewrite E, ?inject_Z_plus in *; change (inject_Z 1) with 1 in *; nra.
Qed.

(* Rounded numbers settle most cases, and those that are far from holding. *)
Definition stays (unit : Q) (target : summary) (m : mover) : bool :=
  let least := weight target * inject_Z (least_distance (rough_spot m) (rough_centre target)) in
  if below (inject_Z (rough_saving m)) least then below 0 unit && Qle_bool 0 (weight target)
  else if below (2 * least + 100) (inject_Z (rough_saving m)) then false
  else negb (tempted (weight target * quick_distance (centre target) (spot m)) (saving m)).

Definition all_stay (unit : Q) (except : member -> bool) (source target : summary) : bool :=
  if occupied target then forallb (fun m => if except (who m) then true else stays unit target m) (movers source) else true.

Lemma all_stay_sound unit except e a i b j p : all_stay unit except (summarise unit a i) (summarise unit b j) = true ->
  In p (members i) -> gains (place (e + a) p) (shape (e + a) i) (shape (e + b) j) -> except p = true.
Proof.
  intros H I (N & G)%(gains_lowered _ _ _ _ _ _ I). unfold all_stay in H.
  replace (occupied _) with true in H by (unfold shape in N; simpl; now destruct (members j)).
  destruct (mover_right unit a i p I) as (m & M & <- & X & S & RX & RS). rewrite forallb_forall in H. apply H in M. clear H.
  destruct (except (who m)); [reflexivity | exfalso]. rewrite tempted_iff, <- S in G. unfold spent in G.
  rewrite <- X, <- (centre_right unit), <- (Qred_correct (joining _)) in G. unfold stays in M. rewrite RX, RS in M.
  change (rough_centre _) with (rough unit (centre (summarise unit b j))) in M. change (Qred _) with (weight (summarise unit b j)) in G.
  revert G M. generalize (weight (summarise unit b j)) (centre (summarise unit b j)). intros w c G. cbv zeta.
  destruct (below (inject_Z _) _) eqn:B; [| destruct (below (2 * _ + _) _); [easy |]; now rewrite (proj2 (tempted_iff _ _) G)].
  intros (U%below_iff & W%Qle_bool_iff)%andb_prop. apply below_iff, (Qle_lt_trans _ _ _ (Qle_ceiling _)) in B.
  pose proof (least_distance_sound unit c (spot m) U) as L. assert (0 < unit * unit) as V by nra.
  apply (Qmult_lt_r _ _ _ V) in B. setoid_replace (saving m / (unit * unit) * (unit * unit)) with (saving m) in B by (field; lra). nra.
Qed.

(* At any height, with the first so many levels above the second. *)
Definition at_peace (d i j : nat) : Prop :=
  forall e, quiet (shape (e + d) i) (shape (e + 0) j) /\ quiet (shape (e + 0) j) (shape (e + d) i).

Definition both_stay (unit : Q) (upper lower : summary) : bool :=
  if all_stay unit (fun _ => false) upper lower then all_stay unit (fun _ => false) lower upper else false.

Lemma both_stay_sound unit d i j : both_stay unit (summarise unit d i) (summarise unit 0 j) = true -> at_peace d i j.
Proof.
  intros (A & B)%andb_prop e. split; intros x (p & <- & I)%in_map_iff G;
    [discriminate (all_stay_sound _ _ _ _ _ _ _ _ A I G) | discriminate (all_stay_sound _ _ _ _ _ _ _ _ B I G)].
Qed.

(* ---- Clusters that lie `span` or more levels apart, by one bound for each direction ---- *)

(* For all targets, joining weighs at least `lightest`, and (1 - 1 / tilt) * away origin is at least `offset`. *)
Record bound := Bound { tilt : Q; lightest : Q; offset : Q }.

Definition as_target (k : bound) (s : summary) : bool :=
  negb (occupied s) || Qle_bool (lightest k) (weight s) && Qle_bool (offset k) ((1 - / tilt k) * quick_distance (centre s) origin).

(* a * stretch e + b is positive for every e. *)
Definition positive (a b : Q) : bool := below 0 (a + b) && Qle_bool 0 (if Qle_bool 1 factor then a else b).

Lemma positive_sound a b e : positive a b = true -> 0 < a * stretch e + b.
Proof.
  intros (first%below_iff & limit%Qle_bool_iff)%andb_prop. pose proof (stretch_positive e). pose proof (Qle_bool_iff 1 factor) as G.
  destruct (Qle_bool 1 factor).
  - assert (1 <= factor) by now apply G. assert (1 <= stretch e) by (clear H; induction e; simpl; nra). nra.
  - assert (factor < 1) by (apply Qnot_le_lt; now rewrite <- G).
    assert (stretch e <= 1) by (clear H; induction e; simpl; [| pose proof (stretch_positive e)]; nra). nra.
Qed.

Definition as_source (upper : bool) (k : bound) (s : summary) : bool :=
  below 0 (tilt k) && Qle_bool 0 (lightest k) &&
  forallb (fun m => let own := lightest k * (1 - tilt k) * distance origin (spot m) - saving m in let other := lightest k * offset k in
                    if upper then positive own other else positive other own) (movers s).

Lemma origin_distance e x : distance origin (Nat.iter e step x) == stretch e * distance origin x.
Proof. induction e; [simpl; ring |]. rewrite <- origin_fixed at 1. simpl Nat.iter. rewrite similar, IHe. simpl; ring. Qed.

Lemma far_sound upper k e h a i b j : as_source upper k (summarise 1 a i) = true -> as_target k (summarise 1 b j) = true ->
  quiet (shape (h + ((if upper then e else 0) + a)) i) (shape (h + ((if upper then 0 else e) + b)) j).
Proof.
  intros ((T%below_iff & W%Qle_bool_iff)%andb_prop & H)%andb_prop target x (p & <- & I)%in_map_iff (N%(shape_empty _ b) & G)%(gains_lowered _ _ _ _ _ _ I).
  unfold as_target in target. replace (occupied _) with true in target by (unfold shape in N; simpl; now destruct (members j)).
  apply andb_prop in target as (light%Qle_bool_iff & near%Qle_bool_iff). rewrite centre_right in near. cbn [weight summarise] in light.
  rewrite Qred_correct in light. destruct (mover_right 1 a i p I) as (m & M & _ & X & S & _). rewrite forallb_forall in H. apply H in M.
  rewrite tempted_iff, saved_raised, <- S in G by easy. unfold spent in G. rewrite place_raised, <- X in G. revert G.
  assert (forall u v, lightest k * ((1 - tilt k) * (stretch u * distance origin (spot m)) + stretch v * offset k) <=
                      joining (length (members j)) * away (Nat.iter u step (spot m)) (shape (v + b) j)) as L.
  { intros u v. pose proof (away_at_least _ origin (Nat.iter u step (spot m)) (shape (v + b) j) T) as L.
    assert (Nat.iter v step origin = origin) as F by (clear - origin_fixed; induction v; simpl; congruence).
    rewrite origin_distance in L. rewrite <- F in L at 2. rewrite (away_raised v b origin) in L by easy.
    pose proof (away_nonnegative (Nat.iter u step (spot m)) (shape (v + b) j)). pose proof (stretch_positive v).
    apply (Qle_trans _ (lightest k * away (Nat.iter u step (spot m)) (shape (v + b) j))); [| nra].
    rewrite !(Qmult_comm (lightest k)). apply Qmult_le_compat_r; [| easy]. revert near L. generalize (1 - / tilt k). intros. nra. }
  destruct upper; apply (positive_sound _ _ e) in M; [specialize (L e 0%nat) | specialize (L 0%nat e)]; change (stretch 0) with 1 in *; lra.
Qed.

(* ---- What may lie above: for each height, a set of clusters, with a bit for each ---- *)

Inductive room := Far (set : N) | Near (set : N) (higher : room).

Definition lowest (r : room) : N := match r with Far s | Near s _ => s end.
Definition raised (d : nat) (r : room) : room := Nat.iter d (fun r => match r with Far _ => r | Near _ r => r end) r.
Definition admits (r : room) (d i : nat) : bool := N.testbit (lowest (raised d r)) (N.of_nat i).

Fixpoint cap (s : N) (r : room) : room := match r with Far t => Far (N.land s t) | Near t r => Near (N.land s t) (cap s r) end.
Fixpoint meet (r u : room) : room :=
  match r, u with Far s, _ => cap s u | _, Far s => cap s r | Near s r, Near t u => Near (N.land s t) (meet r u) end.

Lemma raised_plus a b r : raised (a + b) r = raised a (raised b r).
Proof. unfold raised. induction a; simpl; [| rewrite IHa]; reflexivity. Qed.

Lemma admits_meet d i : forall r u, admits (meet r u) d i = admits r d i && admits u d i.
Proof.
  unfold admits. induction d; intros r u; [destruct r, u; simpl; rewrite N.land_spec; auto using andb_comm |].
  rewrite <- Nat.add_1_r, !raised_plus, <- IHd. do 3 f_equal. destruct r as [| ? []], u; simpl; try reflexivity; now rewrite N.land_comm.
Qed.

Definition same_room (r u : room) : {r = u} + {r <> u}.
Proof. decide equality; apply N.eq_dec. Defined.

Definition inside (r u : room) : bool := if same_room (meet r u) r then true else false.

Lemma inside_sound r u d i : inside r u = true -> admits r d i = true -> admits u d i = true.
Proof. unfold inside. destruct same_room as [E |]; [| easy]. rewrite <- E at 1. rewrite admits_meet. now intros _ ?%andb_prop. Qed.

Definition set_of (f : nat -> bool) (l : list nat) : N := fold_right (fun i s => if f i then N.setbit s (N.of_nat i) else s) 0%N l.

Lemma set_of_sound f l i : N.testbit (set_of f l) (N.of_nat i) = true -> f i = true.
Proof. induction l as [| k l IH]; [easy |]. simpl. destruct (f k) eqn:E; [| exact IH]. intros [<-%Nat2N.inj |]%N.setbit_iff; auto. Qed.

Variables (span : nat) (units : list Q) (down up : bound).

Definition numbers : list nat := seq 0 (S (length shapes)).

(* For each cluster, those that it is at peace with above it. *)
Definition partners : nat -> room :=
  let table unit a := memo (summarise unit a) (length numbers) in
  let tables := map (fun d => let unit := nth d units 1 in (unit, table unit d, table unit 0%nat)) (seq 0 span) in
  let high := set_of (fun i => let s := summarise 1 span i in as_source true down s && as_target up s) numbers in
  memo (fun j => let s := summarise 1 0 j in
    fold_right (fun '(unit, upper, lower) => let own := lower j in Near (set_of (fun i => both_stay unit (upper i) own) numbers))
      (Far (if as_source false up s && as_target down s then high else 0%N)) tables) (length numbers).

Lemma partners_sound d i j : admits (partners j) d i = true -> at_peace d i j.
Proof.
  unfold partners. cbv zeta. rewrite memo_right. set (far := Far _).
  assert (forall e, admits far e i = true -> at_peace (e + span) i j) as beyond.
  { intros e. unfold admits. replace (raised e far) with far by (induction e as [| e IH]; simpl; now rewrite <- ?IH).
    unfold far. cbn [lowest]. destruct (as_source false _ _ && _) eqn:low; [| easy].
    apply andb_prop in low as (A & B). intros (C & D)%set_of_sound%andb_prop h.
    split; [exact (far_sound true _ e h _ _ _ _ C B) | exact (far_sound false _ e h _ _ _ _ A D)]. }
  clearbody far. change d with (0 + d)%nat at 2. change span with (0 + span)%nat in beyond.
  set (first := 0%nat) in beyond. change (seq 0 span) with (seq first span). change (0 + d)%nat with (first + d)%nat.
  clearbody first. revert first d beyond.
  induction span as [| n IH]; intros first d beyond; [intros H%beyond; now replace (first + d)%nat with (d + (first + 0))%nat by lia |].
  cbn [seq map fold_right]. destruct d.
  - intros H%set_of_sound. rewrite !memo_right in H. rewrite Nat.add_0_r. exact (both_stay_sound _ _ _ _ H).
  - unfold admits. rewrite <- (Nat.add_1_r d) at 1. rewrite raised_plus, <- Nat.add_succ_comm. apply IH. now rewrite Nat.add_succ_comm.
Qed.

(* ---- Piles: stacks of clusters by number ---- *)

Variable peers : nat -> room.
Hypothesis peers_sound : forall d i j, admits (peers j) d i = true -> at_peace d i j.

Definition pile := list (nat * nat). (* levels above the next cluster, and its number *)
Definition stacked (s : pile) : stack := map (fun t => (fst t, members (snd t))) s.
Definition tall (s : pile) : nat := height (stacked s).
Definition shown (s : pile) : list cluster := meaning (stacked s).

Definition allowed := nat -> nat -> Prop.
Definition any : allowed := fun _ _ => True.
Definition by_room (r : room) : allowed := fun d i => admits r d i = true.
Definition part (A B : allowed) : Prop := forall d i, A d i -> B d i.

(* What may lie above a pile, and whether the pile itself may lie, where A is allowed. *)
Fixpoint over (s : pile) (A : allowed) : allowed :=
  match s with [] => A | (a, j) :: s => fun d i => over s A (d + a)%nat i /\ at_peace d i j end.
Fixpoint rests (s : pile) (A : allowed) : Prop :=
  match s with [] => True | (a, j) :: s => over s A a j /\ rests s A end.

Lemma over_part s A B : part A B -> part (over s A) (over s B).
Proof. intros H. induction s as [| [a j] s IH]; [exact H |]. intros d i (O%IH & P). now split. Qed.

Lemma rests_part s A B : part A B -> rests s A -> rests s B.
Proof. intros H. induction s as [| [a j] s IH]; [easy |]. intros (O%(over_part _ _ _ H) & R%IH). now split. Qed.

Lemma over_app u s A : over (u ++ s) A = over u (over s A).
Proof. induction u as [| [a j] u IH]; simpl; now rewrite ?IH. Qed.

Lemma rests_app u s A : rests s A -> rests u (over s A) -> rests (u ++ s) A.
Proof. induction u as [| [a j] u IH]; simpl; rewrite ?over_app; tauto. Qed.

Lemma rests_peaceful s : rests s any -> peaceful (shown s).
Proof.
  induction s as [| [a i] s IH]; [intros _ S T others E%Permutation_nil; discriminate |].
  intros (O & R%IH). apply (peaceful_cons (shape (a + tall s) i) (shown s) R). clear IH R. revert a O.
  induction s as [| [b j] s IH]; [easy |]. intros a (O & P) C. change (tall ((b, j) :: s)) with (b + tall s)%nat.
  intros [<- | I]; [| rewrite Nat.add_assoc; now apply IH].
  specialize (P (b + tall s)%nat). now rewrite Nat.add_0_r, (Nat.add_comm _ a) in P.
Qed.

Fixpoint piled (s : pile) (r : room) : option room :=
  match s with
  | [] => Some r
  | (a, j) :: s => match piled s r with Some r => if admits r a j then Some (meet (raised a r) (peers j)) else None | None => None end
  end.

Lemma piled_sound s r A : part (by_room r) A -> forall u, piled s r = Some u -> rests s A /\ part (by_room u) (over s A).
Proof.
  intros H. induction s as [| [a j] s IH]; simpl; [now intros u [= <-] |].
  destruct (piled s r) as [v |]; [| easy]. destruct (IH _ eq_refl) as (R & P), (admits v a j) eqn:E; [| easy].
  intros u [= <-]. split; [auto |]. intros d i. unfold by_room. rewrite admits_meet. intros (L & M%peers_sound)%andb_prop.
  split; [| exact M]. apply P. unfold by_room, admits. now rewrite raised_plus.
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

(* ---- The checker of forced runs ---- *)

(* So many copies of a member leave the cluster i for the cluster j, where they are `arrival`. *)
Record shift := Shift { downwards : bool; skip : nat; between : nat; leaver : member; arrival : nat; copies : nat; left : nat; joined : nat }.

(* A move, another order for the highest clusters, or a known passage. *)
Inductive order := Move (m : shift) | Reorder (top : pile) | Pass (which : N).

(* Below all that its room admits, a procedure takes one pile and trail to another, and has no choice. *)
Record passage := Passage { entry : pile; entry_trail : nat; exit : pile; exit_trail : nat; worth : Q; above : room }.

Definition same_member (p q : member) : {p = q} + {p <> q}.
Proof. repeat decide equality. Defined.

Definition same_pile (a b : pile) : {a = b} + {a <> b}.
Proof. repeat decide equality. Defined.

Definition same_bag (l r : list member) : bool := forallb (fun p => count_occ same_member l p =? count_occ same_member r p) (l ++ r).

Lemma same_bag_sound l r : same_bag l r = true -> Permutation l r.
Proof.
  unfold same_bag. rewrite forallb_forall, (Permutation_count_occ same_member). intros H p.
  destruct (in_dec same_member p (l ++ r)) as [I | I]; [now apply Nat.eqb_eq, H |].
  rewrite in_app_iff in I. rewrite !(proj1 (count_occ_not_In _ _ _)); tauto.
Qed.

Variable look : nat -> nat -> summary.
Hypothesis look_right : forall a i, look a i = summarise (nth 0 units 1) a i.

Definition sole (m : shift) (a i b j : nat) : bool :=
  let p := leaver m in let unit := nth 0 units 1 in let source := look a i in let target := look b j in
  let is_it q := if same_member q p then true else false in let x := located (fst p) (a + snd p) in
  same_bag (members i) (repeat p (copies m) ++ members (left m)) &&
  same_bag (members (joined m)) (repeat (fst p, arrival m) (copies m) ++ members j) && (a + snd p =? b + arrival m) &&
  (0 <? length (members (left m))) && (0 <? length (members j)) && may_move (copies m) && existsb is_it (members i) &&
  below (weight target * quick_distance (centre target) x) (leaving (length (members i)) * quick_distance (centre source) x) &&
  all_stay unit (fun _ => false) target source && all_stay unit is_it source target &&
  (twins_may_stay || negb (existsb is_it (members (left m)))).

Lemma sole_sound m a i b j h : sole m a i b j = true ->
  sole_gain (place (h + a) (leaver m)) (copies m) (shape (h + a) i) (shape (h + b) j) (shape (h + a) (left m)) (shape (h + b) (joined m)).
Proof.
  unfold sole. cbv zeta. rewrite !andb_true_iff, !look_right, below_iff, !centre_right, located_right, !Nat.ltb_lt, Nat.eqb_eq, existsb_exists.
  intros ((((((((((S%same_bag_sound & T%same_bag_sound) & level) & NS) & NT) & some) & (p & I & E)) & gain) & back) & forth) & twins).
  destruct same_member as [-> |] in E; [| easy].
  assert (forall {A B} (f : A -> B) x n, map f (repeat x n) = repeat (f x) n) as map_repeat by (induction n; simpl; congruence).
  assert (shape b j <> []) as N by (clear - NT; unfold shape; now destruct (members j)). repeat apply conj.
  - unfold shape. now rewrite S, map_app, map_repeat.
  - unfold shape. rewrite T, map_app, map_repeat. apply Permutation_refl'. do 2 f_equal. unfold place. simpl. f_equal. lia.
  - clear - NS. unfold shape. now destruct (members (left m)).
  - exact (shape_empty _ _ _ N).
  - exact some.
  - rewrite !shape_length. change (spent (h + a) (leaver m) (h + b) j < saved (h + a) (leaver m) i).
    rewrite spent_raised, saved_raised by easy. apply Qmult_lt_l; [apply stretch_positive |].
    cbn [weight summarise] in gain. now rewrite Qred_correct in gain.
  - intros y (p & <- & J)%in_map_iff G. discriminate (all_stay_sound _ _ _ _ _ _ _ _ back J G).
  - intros y (p & <- & J)%in_map_iff G. eapply all_stay_sound in forth; [| | exact G]; [| rewrite S; auto with datatypes].
    split; [now destruct same_member as [-> |] in forth |]. rewrite (proj2 (existsb_exists _ _)), orb_false_r in twins; eauto.
Qed.

Definition both (r u : option room) : option room := match r, u with Some r, Some u => Some (meet r u) | _, _ => None end.
Definition everything : room := Far (set_of (fun _ => true) numbers).

(* `ground` gives the room above each trail, and the pile lies on trail t. A move is worth `own`. *)
Definition carry_out (known : PositiveMap.t passage) (ground : nat -> room) (own : Q) (s : pile) (t : nat) (o : order) : option passage :=
  match o with
  | Move m =>
    match skipn (skip m) s with [] => None | (a, i) :: lower =>
    match skipn (between m) lower with [] => None | (b, j) :: rest =>
      let middle := firstn (between m) lower in let d := (a + tall middle)%nat in
      let put i j := firstn (skip m) s ++ (a, i) :: middle ++ (b, j) :: rest in
      if (if downwards m then sole m d i 0 j else sole m 0 j d i) then
        option_map (Passage s t (if downwards m then put (left m) (joined m) else put (joined m) (left m)) t own)
          (both (piled (put i 0%nat) (ground t)) (piled (put 0%nat j) (ground t)))
      else None end end
  | Reorder top =>
    let old := firstn (length top) s in
    match reordered (stacked old) (stacked top) with
    | Some _ => Some (Passage s t (top ++ skipn (length top) s) t 0 everything) | None => None end
  | Pass n =>
    match pick known n with None => None | Some k =>
      let skip := (length s - length (entry k))%nat in
      if same_pile (skipn skip s) (entry k) then if Nat.eq_dec t (entry_trail k)
      then option_map (Passage s t (firstn skip s ++ exit k) (exit_trail k) (worth k)) (piled (firstn skip s) (above k))
      else None else None end
  end.

Fixpoint carry_all known ground own (s : pile) (t : nat) (script : list order) : option passage :=
  match script with
  | [] => Some (Passage s t s t 0 everything)
  | o :: script =>
    match carry_out known ground own s t o with None => None | Some k =>
    match carry_all known ground own (exit k) (exit_trail k) script with None => None | Some l =>
      Some (Passage s t (exit l) (exit_trail l) (Qred (worth k + worth l)) (meet (above k) (above l))) end end
  end.

Definition passes (deep : nat -> pile) (times : Q) (k : passage) : Prop := forall top, rests top (by_room (above k)) ->
  leads (shown (top ++ entry k ++ deep (entry_trail k))) (shown (top ++ exit k ++ deep (exit_trail k))) (worth k * times).
Definition grounded (t : pile) (ground : room) : Prop := rests t any /\ part (by_room ground) (over t any).

Lemma piled_peaceful s t ground r top : grounded t ground -> piled s ground = Some r -> rests top (by_room r) -> peaceful (shown (top ++ s ++ t)).
Proof.
  intros (R & G) (S & P)%(piled_sound _ _ _ G) H. apply rests_peaceful, rests_app; [now apply rests_app |].
  rewrite over_app. exact (rests_part _ _ _ P H).
Qed.

Lemma rests_meet top r u : rests top (by_room (meet r u)) -> rests top (by_room r) /\ rests top (by_room u).
Proof. intros H. split; revert H; apply rests_part; intros d i; unfold by_room; rewrite admits_meet; now intros ?%andb_prop. Qed.

Lemma carry_out_sound known ground own deep times s u o k :
  each (passes deep times) known -> grounded (deep u) (ground u) -> own * times <= 1 ->
  carry_out known ground own s u o = Some k -> (entry k = s /\ entry_trail k = u) /\ passes deep times k.
Proof.
  intros K G L. destruct o as [m | new | n]; cbn [carry_out].
  - pose proof (firstn_skipn (skip m) s) as E. destruct (skipn (skip m) s) as [| [a i] lower]; [easy |].
    pose proof (firstn_skipn (between m) lower) as F. destruct (skipn (between m) lower) as [| [b j] rest]; [easy |].
    revert E F. generalize (firstn (skip m) s) (firstn (between m) lower). intros first middle <- <-. cbv zeta.
    destruct (if downwards m then sole _ _ _ _ _ else _) eqn:S; [| easy].
    destruct (piled _ _) eqn:X; [| easy]. destruct (piled (_ ++ (a, 0%nat) :: _) _) eqn:Y; [| easy]. intros [= <-]. split; [easy |].
    intros top (A & B)%rests_meet. cbn [entry entry_trail exit exit_trail worth]. set (t := deep u) in *.
    apply (leads_less _ _ 1); [apply leads_once | exact L].
    apply (piled_peaceful _ _ _ _ _ G X) in A. apply (piled_peaceful _ _ _ _ _ G Y) in B.
    destruct (shown_two (top ++ first) a middle b (rest ++ t)) as (h & O & two).
    assert (forall i j, top ++ (first ++ (a, i) :: middle ++ (b, j) :: rest) ++ t = (top ++ first) ++ (a, i) :: middle ++ (b, j) :: rest ++ t) as flat
      by (intros; now repeat (rewrite <- app_assoc; simpl)).
    rewrite flat in A, B. apply (fun H => peaceful_part _ _ _ H (perm_trans (two _ _) (perm_swap _ _ _))) in A.
    apply (fun H => peaceful_part _ _ _ H (two _ _)) in B.
    destruct (downwards m); rewrite !flat; apply (sole_sound _ _ _ _ _ h) in S; refine (only_move _ _ _ _ _ _ O _ _ _ _ _ _ S);
      try assumption; rewrite two; reflexivity || apply perm_swap.
  - pose proof (firstn_skipn (length new) s) as E. pose proof (firstn_le_length (length new) s) as short. revert E short.
    generalize (firstn (length new) s) (skipn (length new) s). intros old rest <- short. cbv zeta.
    destruct reordered as [s' |] eqn:R; [| easy]. intros [= <-]. split; [easy |]. intros top _.
    cbn [entry entry_trail exit exit_trail worth]. set (t := deep u).
    apply leads_alike; [apply permuted_alike | lra]. assert (s' = stacked new) as ->.
    { unfold reordered in R. destruct (_ && _); [| easy]. rewrite skipn_all2, app_nil_r in R by (unfold stacked; now rewrite !length_of_map). congruence. }
    apply (reordered_sound _ _ _ (stacked (rest ++ t))) in R as (H & P). unfold shown, stacked in *. rewrite <- !map_app in H, P.
    rewrite <- !app_assoc, !(map_app _ top), !(meaning_levelled (map _ top)), H. now apply Permutation_app_head.
  - destruct (pick known n) as [l |] eqn:P; [| easy]. apply K in P. cbv zeta. generalize (length s - length (entry l))%nat. intros skip.
    pose proof (firstn_skipn skip s) as E. revert E. generalize (firstn skip s) (skipn skip s). intros middle last <-.
    destruct same_pile as [-> |]; [| easy]. destruct Nat.eq_dec as [-> |]; [| easy]. destruct piled eqn:X; [| easy]. intros [= <-]. split; [easy |]. intros top H.
    apply (piled_sound _ _ _ (fun _ _ H => H)) in X as (R & U). cbn [entry entry_trail exit exit_trail worth]. rewrite <- !app_assoc, !(app_assoc top).
    apply P, rests_app; [exact R | exact (rests_part _ _ _ U H)].
Qed.

Lemma carry_all_sound known ground own deep times :
  each (passes deep times) known -> (forall t, grounded (deep t) (ground t)) -> own * times <= 1 ->
  forall script s t k, carry_all known ground own s t script = Some k -> (entry k = s /\ entry_trail k = t) /\ passes deep times k.
Proof.
  intros K G L. induction script as [| o script IH]; cbn [carry_all]; intros s t k.
  { intros [= <-]. split; [easy |]. intros top _. apply leads_alike; [reflexivity | simpl; lra]. }
  destruct carry_out as [a |] eqn:A; [| easy]. destruct carry_all as [b |] eqn:B; [| easy].
  pose proof (Qred_correct (worth a + worth b)) as total. revert total. generalize (Qred (worth a + worth b)). intros w total [= <-].
  apply (carry_out_sound _ _ _ _ _ _ _ _ _ K (G t) L) in A as ((<- & <-) & A). apply IH in B as ((E & F) & B). split; [easy |].
  intros top (X%A & Y%B)%rests_meet. rewrite E, F in Y. apply (leads_trans _ _ _ _ _ _ X Y). simpl. rewrite total. lra.
Qed.

(* Whole runs on low levels, each of which may use those before it. Nothing lies under their piles. *)
Definition nothing (t : nat) : pile := [].

Fixpoint low_passages (known : PositiveMap.t passage) (n : N) (cases : list (pile * list order)) :=
  match cases with
  | [] => known
  | (s, script) :: cases =>
    match carry_all known (fun _ => everything) 1 s 0 script with Some k => low_passages (put known n k) (N.succ n) cases | None => known end
  end.

Lemma low_passages_sound cases : forall known n, each (passes nothing 1) known -> each (passes nothing 1) (low_passages known n cases).
Proof.
  induction cases as [| [s script] cases IH]; cbn [low_passages]; intros known n K; [assumption |].
  destruct carry_all eqn:F; [| assumption]. apply IH, each_put; [assumption |]. now eapply (carry_all_sound _ _ _ _ _ K) in F as (_ & F).
Qed.

(* A claim for every number of further levels, with its first case and the step to one more. *)
Record lemma := Induct {
  before : pile; trail_before : nat; after : pile; trail_after : nat; claimed : Q; first_case : N; next_case : list order }.

Variables (rest floor : pile) (trails : list (trail (nat * nat))) (cases : list (pile * list order)) (lemmas : list lemma).

Definition table : nat -> trail (nat * nat) := trail_table rest floor trails.
Definition move_worth : Q := if Qeq_bool lambda 1 then 1 else 0.

(* The room above a trail's lowest clusters. It is also there with any number of layers, if all trails are firm. *)
Definition room_above (r : trail (nat * nat)) : room := match piled (base r) everything with Some u => u | None => Far 0 end.
Definition firm (r : trail (nat * nat)) : bool :=
  match piled (base r) everything, piled (layer r) (room_above (table (next r))) with
  | Some own, Some higher => inside own higher | _, _ => false end.

Lemma firm_sound : forallb firm (table 0 :: trails) = true -> forall m t, grounded (under table m t) (room_above (table t)).
Proof.
  rewrite forallb_forall. intros H.
  assert (forall t, firm (table t) = true) as F.
  { intros t. apply H. change (table t) with (nth t (table 0 :: trails) (table 0)).
    destruct (nth_in_or_default t (table 0 :: trails) (table 0)) as [I | ->]; [exact I | now left]. }
  induction m as [| m IH]; intros t; specialize (F t); unfold firm in F; unfold room_above at 1;
    (destruct (piled (base _) _) as [own |] eqn:G; [| easy]); [now apply (piled_sound _ everything) |].
  destruct (piled (layer _) _) as [higher |] eqn:R; [| easy]. destruct (IH (next (table t))) as (A & B).
  apply (piled_sound _ _ _ B) in R as (X & Y). cbn [under]. split; [now apply rests_app |].
  rewrite over_app. intros d i J. now apply Y, (inside_sound own).
Qed.

(* The result is the passage k with more of its trails: a part of each, and then the trail that follows it. *)
Definition gives (result : option passage) (k : passage) (more : nat -> pile) (following : nat -> nat) (times : Q) : bool :=
  match result with None => false | Some l =>
    if same_pile (entry l) (entry k ++ more (entry_trail k)) then if same_pile (exit l) (exit k ++ more (exit_trail k)) then
      (entry_trail l =? following (entry_trail k)) && (exit_trail l =? following (exit_trail k)) &&
      Qle_bool (worth k * times) (worth l) && inside (above k) (above l) else false else false end.

Lemma gives_sound result k more following times deep now : 0 <= now -> gives result k more following times = true ->
  (forall l, result = Some l -> passes deep now l) -> passes (fun t => more t ++ deep (following t)) (times * now) k.
Proof.
  destruct result as [l |]; [| easy]. simpl. destruct same_pile as [E |]; [| easy]. destruct same_pile as [F |]; [| easy].
  intros N (((A%Nat.eqb_eq & B%Nat.eqb_eq)%andb_prop & W%Qle_bool_iff)%andb_prop & I)%andb_prop H top R.
  specialize (H l eq_refl top). rewrite E, F, A, B, <- !app_assoc in H.
  eapply leads_less; [apply H | nra]. revert R. apply rests_part. intros d i. now apply inside_sound.
Qed.

(* The run is the first lemma's. *)
Definition forcing_holds : bool :=
  let first := low_passages (numbered [] 0) 0 cases in
  let stated l := Passage (before l) (trail_before l) (after l) (trail_after l) (claimed l)
                    (match pick first (first_case l) with Some k => above k | None => everything end) in
  let known := numbered (map stated lemmas) 0 in
  let ground := memo (fun t => room_above (table t)) (S (length trails)) in
  match lemmas with [] => false | whole :: _ =>
  match piled (after whole) (ground (trail_after whole)) with None => false | Some _ =>
    forallb firm (table 0 :: trails) && Qle_bool c (claimed whole) &&
    forallb (fun l => let old := table (trail_before l) in
      gives (pick first (first_case l)) (stated l) (fun t => base (table t)) (fun _ => 0%nat) 1 &&
      gives (carry_all known ground move_worth (before l ++ layer old) (next old) (next_case l))
            (stated l) (fun t => layer (table t)) (fun t => next (table t)) lambda) lemmas
  end end.

Theorem no_choice whole m : forcing_holds = true -> hd_error lemmas = Some whole -> trail_before whole = 0%nat ->
  stacked rest = resting -> stacked floor = bottom ->
  exists moves, c * lambda ^ Z.of_nat m <= rational moves /\ fated moves (meaning (stacked (before whole) ++ tail m)).
Proof.
  unfold forcing_holds. cbv zeta. set (first := low_passages _ _ _). set (stated := fun l : lemma => Passage _ _ _ _ _ _).
  set (ground := memo _ _). destruct lemmas as [| l others] eqn:E; [easy |]. rewrite <- E.
  destruct (piled (after l) _) as [last |] eqn:ends; [| easy].
  intros ((I & C%Qle_bool_iff)%andb_prop & H)%andb_prop W usual same_rest same_floor. rewrite E in W. injection W as ->. rewrite forallb_forall in H.
  assert (forall n, 0 <= lambda ^ Z.of_nat n) as positive by (intros; now apply Qpower_0_le).
  assert (forall n t, grounded (under table n t) (ground t)) as grounds by (intros; unfold ground; rewrite memo_right; now apply firm_sound).
  assert (Forall (passes (under table m) (lambda ^ Z.of_nat m)) (map stated lemmas)) as all.
  { induction m as [| m IH]; apply Forall_map, Forall_forall; intros k (A & B)%H%andb_prop top T.
    - apply (gives_sound _ _ _ _ _ nothing 1) in A; [| easy | now apply low_passages_sound, each_numbered].
      specialize (A top T). unfold nothing in A. rewrite !app_nil_r in A. exact A.
    - eapply leads_less; [apply (gives_sound _ _ _ _ _ (under table m) _ (positive m) B); [| exact T] |].
      + intros p P. eapply (carry_all_sound _ _ _ _ _ (each_numbered _ _ IH _) (grounds m)) in P as (_ & P); [exact P |].
        unfold move_worth. destruct (Qeq_bool lambda 1) eqn:one; [| lra]. apply Qeq_bool_eq in one. now rewrite one, Qpower_1.
      + rewrite Nat2Z.inj_succ, <- Z.add_1_l, Qpower_plus by easy. apply Qle_refl. }
  rewrite E in all. destruct (Forall_inv all [] Logic.I) as (n & long & sure). exists (n + 0)%nat. split.
  - rewrite Nat.add_0_r. specialize (positive m). cbn [worth stated] in long. nra.
  - replace (_ ++ _) with (stacked (before whole ++ under table m (trail_before whole)));
      [now apply sure, fated_end, peaceful_optimum, (piled_peaceful _ _ _ _ [] (grounds m _) ends) |].
    rewrite usual. unfold stacked, table. rewrite under_usual, map_app. f_equal. clear - same_rest same_floor.
    induction m; simpl; [exact same_floor |]. now rewrite map_app, IHm, <- same_rest.
Qed.
