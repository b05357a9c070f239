(* ---- The checker of long runs ---- *)

Definition quick_spread (C : cluster) : Q :=
  quick_sum (fun i =>
    let z := Qred (quick_sum (fun x => nth i x 0) C / rational (length C)) in
    quick_sum (fun x => (nth i x 0 - z) * (nth i x 0 - z)) C) (seq 0 dimension).

Lemma quick_spread_right C : quick_spread C == spread C.
Proof.
  unfold quick_spread, spread, mean. rewrite quick_sum_right. apply sum_ext; intros i.
  cbv zeta. rewrite quick_sum_right. apply sum_ext; intros x.
  now rewrite Qred_correct, quick_sum_right.
Qed.

Lemma run_app a b P P' P'' : run a P P' -> run b P' P'' -> run (a + b) P P''.
Proof. induction 1; simpl; intros; [assumption | econstructor; eauto]. Qed.

(* A point leaves one cluster, from between two parts of it, and goes between two parts of another. *)
Record transfer := Transfer {
  source_level : nat; target_level : nat; mover : nat; old_level : nat; new_level : nat;
  source_left : list member; source_right : list member;
  target_left : list member; target_right : list member }.

(* Which transfer, after how many clusters, and across how many; or a claim already known.
   After Rename's transfer, the highest clusters are listed in another order. *)
Inductive instruction :=
| Down (which : N) (skip between : nat) | Up (which : N) (skip between : nat) | Use (which : N)
| Rename (down : bool) (which : N) (skip between : nat) (top : stack).

(* The highest clusters and the trail under them, before and after. *)
Record claim := Claim { before : stack; trail_before : nat; after : stack; trail_after : nat; worth : Q }.
Record lemma := Induct { stated : claim; base_case : N; induction_step : list instruction }.

Lemma spread_raised h :
  exists k, 0 < k /\ forall a l, spread (map (place (h + a)) l) == k * spread (map (place a) l).
Proof.
  induction h as [| h (k & positive & IH)]; [exists 1; split; intros; simpl; lra |].
  exists (factor * k); split; [now apply Qmult_lt_0_compat |]. intros a l.
  rewrite <- Qmult_assoc, <- IH, <- spread_step, map_map. reflexivity.
Qed.

Definition source t := source_left t ++ (mover t, old_level t) :: source_right t.
Definition source' t := source_left t ++ source_right t.
Definition target t := target_left t ++ target_right t.
Definition target' t := target_left t ++ (mover t, new_level t) :: target_right t.

Definition improves (t : transfer) : bool :=
  let both s g := quick_spread (map (place (source_level t)) s) + quick_spread (map (place (target_level t)) g) in
  (source_level t + old_level t =? target_level t + new_level t)%nat
  && (0 <? length (source' t))%nat && (0 <? length (target t))%nat
  && negb (Qle_bool (both (source t) (target t)) (both (source' t) (target' t))).

Lemma improves_sound t h others P P' :
  let S := map (place (h + source_level t)) in let T := map (place (h + target_level t)) in
  improves t = true ->
  Permutation P (S (source t) :: T (target t) :: others) ->
  Permutation P' (S (source' t) :: T (target' t) :: others) -> improving_move P P'.
Proof.
  intros S T H HP HP'. unfold improves in H.
  rewrite !andb_true_iff, negb_true_iff, Nat.eqb_eq, !Nat.ltb_lt in H.
  destruct H as (((same & kept) & exists_already) & gain).
  exists (place (h + source_level t) (mover t, old_level t)), (S (source t)), (T (target t)),
    (S (source' t)), (T (target' t)), others.
  repeat split; try assumption.
  - unfold S, source, source'. rewrite !map_app. symmetry; apply Permutation_middle.
  - replace (place _ _) with (place (h + target_level t) (mover t, new_level t))
      by (unfold place; simpl; f_equal; lia).
    unfold T, target, target'. rewrite !map_app. symmetry; apply Permutation_middle.
  - destruct (source' t); [inversion kept | discriminate].
  - destruct (target t); [inversion exists_already | discriminate].
  - unfold cost. rewrite (sum_permuted _ _ _ HP), (sum_permuted _ _ _ HP').
    destruct (spread_raised h) as (k & positive & raised).
    unfold S, T. cbn [sum fold_right]. rewrite !raised.
    rewrite <- not_true_iff_false, Qle_bool_iff, !quick_spread_right in gain.
    apply Qnot_le_lt in gain. nra.
Qed.

(* From one stack, so many improving moves or more lead to another of the same height. *)
Definition reaches (s s' : stack) (w : Q) : Prop :=
  height s = height s' /\
  forall upper, exists n, run n (upper ++ meaning s) (upper ++ meaning s') /\ w <= rational n.

Lemma reaches_refl s w : w <= 0 -> reaches s s w.
Proof. split; [reflexivity |]. exists 0%nat; split; [constructor | assumption]. Qed.

Lemma reaches_trans s s' s'' v w u : reaches s s' v -> reaches s' s'' w -> u <= v + w -> reaches s s'' u.
Proof.
  intros (E & H) (E' & H') L; split; [congruence |]. intros upper.
  destruct (H upper) as (a & ? & ?), (H' upper) as (b & ? & ?).
  exists (a + b)%nat; split; [eapply run_app; eauto | rewrite rational_plus; lra].
Qed.

Lemma reaches_less s s' v w : reaches s s' v -> w <= v -> reaches s s' w.
Proof. intros. eapply reaches_trans; [eassumption | apply (reaches_refl _ 0) |]; lra. Qed.

Lemma reaches_under top s s' w : reaches s s' w -> reaches (top ++ s) (top ++ s') w.
Proof.
  intros H; induction top as [| t top (E & IH)]; [assumption |].
  split; simpl; rewrite E; [reflexivity |]. intros upper.
  destruct (IH (upper ++ [map (place (fst t + height (top ++ s'))) (snd t)])) as (n & R & L).
  rewrite <- !app_assoc in R. eauto.
Qed.

Lemma reaches_down t a b middle rest :
  improves t = true -> source_level t = (a + height middle)%nat -> target_level t = 0%nat ->
  reaches ((a, source t) :: middle ++ (b, target t) :: rest)
          ((a, source' t) :: middle ++ (b, target' t) :: rest) 1.
Proof.
  intros H S T. split; simpl; rewrite !height_app; [reflexivity |]. intros upper.
  destruct (meaning_app middle (b + height rest)) as (M & E). rewrite !E by reflexivity. simpl.
  exists 1%nat; split; [| apply Qle_refl]. econstructor; [| constructor].
  apply (improves_sound t (b + height rest) (upper ++ M ++ meaning rest) _ _ H);
    rewrite S, T, Nat.add_0_r, gather; apply Permutation_refl'; do 3 f_equal; lia.
Qed.

Lemma reaches_up t a b middle rest :
  improves t = true -> target_level t = (a + height middle)%nat -> source_level t = 0%nat ->
  reaches ((a, target t) :: middle ++ (b, source t) :: rest)
          ((a, target' t) :: middle ++ (b, source' t) :: rest) 1.
Proof.
  intros H T S. split; simpl; rewrite !height_app; [reflexivity |]. intros upper.
  destruct (meaning_app middle (b + height rest)) as (M & E). rewrite !E by reflexivity. simpl.
  exists 1%nat; split; [| apply Qle_refl]. econstructor; [| constructor].
  apply (improves_sound t (b + height rest) (upper ++ M ++ meaning rest) _ _ H);
    rewrite S, T, Nat.add_0_r, gather, perm_swap; apply Permutation_refl'; do 4 f_equal; lia.
Qed.

Variable transfers : PositiveMap.t transfer.
Hypothesis transfers_improve : each (fun t => improves t = true) transfers.

(* Replace the members of two clusters, if they are the expected ones and so many levels apart. *)
Definition rewrite_two (s : stack) (skip between high low : nat) upper upper' lower lower' :=
  match skipn skip s with
  | (a, first) :: below =>
    match skipn between below with
    | (b, second) :: rest =>
      let middle := firstn between below in
      if same_members first upper then if same_members second lower then
      if Nat.eq_dec high (a + height middle) then if Nat.eq_dec low 0 then
        Some (firstn skip s ++ (a, upper') :: middle ++ (b, lower') :: rest)
      else None else None else None else None
    | [] => None
    end
  | [] => None
  end.

Lemma rewrite_two_sound s skip between high low u u' l l' s' tail :
  (forall a b middle rest, high = (a + height middle)%nat -> low = 0%nat ->
     reaches ((a, u) :: middle ++ (b, l) :: rest) ((a, u') :: middle ++ (b, l') :: rest) 1) ->
  rewrite_two s skip between high low u u' l l' = Some s' -> reaches (s ++ tail) (s' ++ tail) 1.
Proof.
  intros R. unfold rewrite_two.
  pose proof (firstn_skipn skip s) as E. destruct (skipn skip s) as [| [a x] below]; [easy |].
  pose proof (firstn_skipn between below) as F. destruct (skipn between below) as [| [b y] rest]; [easy |].
  revert E F. generalize (firstn skip s) (firstn between below). intros top middle <- <-.
  repeat (destruct same_members; [| easy]). repeat (destruct Nat.eq_dec; [| easy]).
  intros [= <-]. subst x y. rewrite <- !app_assoc. apply reaches_under.
  simpl. rewrite <- !app_assoc. now apply R.
Qed.

Definition hop (s : stack) (down : bool) (n : N) (skip between : nat) : option stack :=
  match pick transfers n with None => None | Some t =>
    if down then rewrite_two s skip between (source_level t) (target_level t)
                   (source t) (source' t) (target t) (target' t)
    else rewrite_two s skip between (target_level t) (source_level t)
           (target t) (target' t) (source t) (source' t) end.

Lemma hop_sound s down n skip between s' tail :
  hop s down n skip between = Some s' -> reaches (s ++ tail) (s' ++ tail) 1.
Proof.
  unfold hop. destruct (pick transfers n) as [t |] eqn:P; [| easy].
  apply transfers_improve in P.
  destruct down; apply rewrite_two_sound; intros; now (apply reaches_down || apply reaches_up).
Qed.

Lemma run_permuted n P P' P'' : run n P P' -> n <> 0%nat -> Permutation P' P'' -> run n P P''.
Proof.
  induction 1 as [| n P P1 P2 M R IH]; [easy |]. intros _ O.
  destruct n; [| econstructor; eauto]. inversion R; subst. econstructor; [| constructor].
  destruct M as (x & S & T & S' & T' & others & ? & ? & ? & ? & ? & ? & gain).
  exists x, S, T, S', T', others. repeat split; try assumption; [now rewrite <- O |].
  unfold cost in *. now rewrite <- (sum_permuted _ _ _ O).
Qed.

Lemma reaches_permuted s r r' :
  reaches s r 1 -> height r = height r' /\ Permutation (meaning r) (meaning r') -> reaches s r' 1.
Proof.
  intros (E & H) (E' & O); split; [congruence |]. intros upper. destruct (H upper) as (n & R & L).
  exists n; split; [| assumption]. apply (run_permuted _ _ _ _ R); [| now apply Permutation_app_head].
  intros ->. now apply L.
Qed.

(* A move is worth `own`, and a claim applies to the lowest part of the stack, with its trail. *)
Definition obey (known : PositiveMap.t claim) (own : Q) (s : stack) (t : nat) (i : instruction) : option (stack * nat * Q) :=
  let moved := option_map (fun s' : stack => (s', t, own)) in
  match i with
  | Down n skip between => moved (hop s true n skip between)
  | Up n skip between => moved (hop s false n skip between)
  | Rename down n skip between top =>
    match hop s down n skip between with None => None | Some s' => moved (reordered s' top) end
  | Use n =>
    match pick known n with None => None | Some k =>
      let skip := (length s - length (before k))%nat in
      if same_stack (skipn skip s) (before k) then if Nat.eq_dec t (trail_before k)
      then Some (firstn skip s ++ after k, trail_after k, worth k) else None else None end
  end.

Fixpoint follow known own (s : stack) (t : nat) (script : list instruction) : option (stack * nat * Q) :=
  match script with
  | [] => Some (s, t, 0)
  | i :: script =>
    match obey known own s t i with None => None | Some (s', t', v) =>
    match follow known own s' t' script with None => None | Some (s'', t'', w) => Some (s'', t'', Qred (v + w))
    end end
  end.

Definition holds (deep : nat -> stack) (times : Q) (k : claim) : Prop :=
  reaches (before k ++ deep (trail_before k)) (after k ++ deep (trail_after k)) (worth k * times).

Lemma obey_sound known own deep times s t i s' t' w :
  each (holds deep times) known -> own * times <= 1 -> obey known own s t i = Some (s', t', w) ->
  reaches (s ++ deep t) (s' ++ deep t') (w * times).
Proof.
  intros K L. destruct i; simpl.
  1, 2, 4: destruct hop eqn:H; [| easy]; apply (hop_sound _ _ _ _ _ _ (deep t)) in H.
  1, 2: intros [= <- <- <-]; exact (reaches_less _ _ _ _ H L).
  - destruct reordered eqn:R; [| easy]. intros [= <- <- <-]. apply (reaches_less _ _ 1); [| exact L].
    eapply reaches_permuted, reordered_sound; eassumption.
  - destruct (pick known which) as [k |] eqn:P; [| easy].
    destruct same_stack as [E |]; [| easy]. destruct Nat.eq_dec as [-> |]; [| easy]. intros [= <- <- <-].
    rewrite <- (firstn_skipn (length s - length (before k)) s) at 1. rewrite E, <- !app_assoc.
    apply reaches_under. exact (K _ _ P).
Qed.

Lemma follow_sound known own deep times :
  each (holds deep times) known -> own * times <= 1 ->
  forall script s t s' t' w, follow known own s t script = Some (s', t', w) ->
  reaches (s ++ deep t) (s' ++ deep t') (w * times).
Proof.
  intros K L. induction script as [| i script IH]; cbn [follow]; intros s t s' t' w.
  { intros [= <- <- <-]. apply reaches_refl; lra. }
  destruct (obey known own s t i) as [[[r u] v] |] eqn:O; [| easy].
  destruct (follow known own r u script) as [[[r' u'] v'] |] eqn:F; [| easy].
  pose proof (Qred_correct (v + v')) as total. revert total. generalize (Qred (v + v')).
  intros both total [= <- <- <-].
  apply (reaches_trans _ _ _ _ _ _ (obey_sound _ _ _ _ _ _ _ _ _ _ K L O) (IH _ _ _ _ _ F)). rewrite total. lra.
Qed.

(* Whole runs on low levels, each of which may use those before it. It counts back from its own number
   to theirs, so that one script serves many levels. Nothing lies under their stacks. *)
Record low_run := Low { number : N; upper_part : stack; lower_part : stack; script : list instruction }.

Definition nothing (t : nat) : stack := [].

Definition low_runs : list low_run -> PositiveMap.t claim -> PositiveMap.t claim :=
  fold_left (fun known r => let s := upper_part r ++ lower_part r in
    match follow known 1 s 0 (map (fun i => match i with Use n => Use (number r - n) | _ => i end) (script r)) with
    | Some (s', t, w) => put known (number r) (Claim s 0 s' t w)
    | None => known
    end).

Lemma low_runs_sound runs : forall known, each (holds nothing 1) known -> each (holds nothing 1) (low_runs runs known).
Proof.
  induction runs as [| r runs IH]; intros known K; [assumption |]. apply IH. cbv zeta.
  destruct follow as [[[s' t] w] |] eqn:F; [| assumption]. apply each_put; [assumption |].
  eapply follow_sound; [exact K | | exact F]. lra.
Qed.

Variables (trails : list (trail tier)) (runs : list low_run) (lemmas : list lemma).

Definition table : nat -> trail tier := trail_table resting bottom trails.

Definition leads (result : option (stack * nat * Q)) (s : stack) (t : nat) (w : Q) : bool :=
  match result with Some (s', t', v) => if same_stack s' s then (t' =? t) && Qle_bool w v else false | None => false end.

Lemma leads_sound result s t w : leads result s t w = true -> exists v, result = Some (s, t, v) /\ w <= v.
Proof.
  destruct result as [[[s' t'] v] |]; simpl; [| easy]. destruct same_stack as [-> |]; [| easy].
  rewrite andb_true_iff, Nat.eqb_eq, Qle_bool_iff. intros (-> & L). eauto.
Qed.

(* Where the length grows, a procedure's own moves are soon worth nothing beside its calls. *)
Definition move_worth : Q := if Qeq_bool lambda 1 then 1 else 0.

Definition induction_holds : bool :=
  let low := low_runs runs (numbered [] 0) in let known := numbered (map stated lemmas) 0 in
  forallb (fun l => let k := stated l in let old := table (trail_before k) in let new := table (trail_after k) in
    leads (follow low 1 (before k ++ base old) 0 [Use (base_case l)]) (after k ++ base new) 0 (worth k) &&
    leads (follow known move_worth (before k ++ layer old) (next old) (induction_step l))
          (after k ++ layer new) (next new) (worth k * lambda)) lemmas.

Hypothesis lambda_positive : 0 < lambda.

Lemma induction_sound : induction_holds = true ->
  forall m, Forall (holds (under table m) (lambda ^ Z.of_nat m)) (map stated lemmas).
Proof.
  unfold induction_holds. rewrite forallb_forall. intros H.
  induction m; apply Forall_map, Forall_forall; intros l I; apply H, andb_prop in I; unfold holds.
  - destruct (leads_sound _ _ _ _ (proj1 I)) as (v & F & L).
    apply (follow_sound _ _ nothing 1) in F; [| now apply low_runs_sound, each_numbered | lra].
    unfold nothing in F. rewrite !app_nil_r in F. apply (reaches_less _ _ _ _ F). simpl; lra.
  - destruct (leads_sound _ _ _ _ (proj2 I)) as (v & F & L).
    apply (follow_sound _ _ _ _ (each_numbered _ _ IHm _)) in F.
    + rewrite <- !app_assoc in F. apply (reaches_less _ _ _ _ F).
      rewrite Nat2Z.inj_succ, <- Z.add_1_l, Qpower_plus by lra. change (lambda ^ 1) with lambda.
      rewrite Qmult_assoc. apply Qmult_le_compat_r, Qpower_0_le; lra.
    + unfold move_worth. destruct (Qeq_bool lambda 1) eqn:E; [| lra].
      apply Qeq_bool_eq in E. rewrite E, Qpower_1. lra.
Qed.

Theorem checker_sound entry k :
  induction_holds = true -> nth_error (map stated lemmas) entry = Some k -> trail_before k = 0%nat ->
  Qle_bool c (worth k) = true ->
  forall m, let P := meaning (before k ++ tail m) in exists moves,
    length (concat P) = (size resting * m + size (before k ++ bottom))%nat /\
    length P = (length resting * m + length (before k ++ bottom))%nat /\
    run moves P (meaning (after k ++ under table m (trail_after k))) /\ c * lambda ^ Z.of_nat m <= rational moves.
Proof.
  intros H E usual C m. destruct (proj1 (Forall_forall _ _) (induction_sound H m) _ (nth_error_In _ _ E)) as (_ & R).
  destruct (R []) as (n & moves & L). apply Qle_bool_iff in C.
  rewrite usual in moves. unfold table at 1 in moves. rewrite under_usual in moves.
  exists n.
  destruct (size_meaning (before k ++ tail m)) as (A & B), (size_tail (before k) m) as (A' & B').
  repeat split; [exact (eq_trans A A') | exact (eq_trans B B') | exact moves |].
  eapply Qle_trans; [| exact L].
  apply Qmult_le_compat_r, Qpower_0_le; lra.
Qed.
