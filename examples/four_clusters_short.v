(* Hartigan-Wong can take exponentially many moves with four clusters on the line.
   Check this file with: coqc four_clusters_short.v

   Only the statement, down to the line of equals signs, and the last theorem need to be read.
   The cost, a move and a run are defined as in the files of gadget-design export --to coq.
   A run may take any improving move, not only the best one of a point, and points may coincide.
*)

From Coq Require Import Bool Arith ZArith List Permutation QArith Lia Lqa. Import ListNotations.

(* A point is the list of its coordinates, and a clustering is a list of clusters. *)
Definition dimension : nat := 1.
Definition point := list Q.
Definition cluster := list point.

Definition sum {A} (f : A -> Q) (l : list A) : Q := fold_right (fun a total => f a + total) 0 l.
Definition rational (n : nat) : Q := inject_Z (Z.of_nat n).

(* The k-means cost: the squared distance of each point from the mean of its cluster. *)
Definition mean (C : cluster) (i : nat) : Q := sum (fun x => nth i x 0) C / rational (length C).
Definition spread (C : cluster) : Q :=
  sum (fun i => sum (fun x => (nth i x 0 - mean C i) * (nth i x 0 - mean C i)) C) (seq 0 dimension).
Definition cost (P : list cluster) : Q := sum spread P.

(* One point goes from a cluster S to a cluster T, none is or becomes empty, and the cost falls. *)
Definition improving_move (P P' : list cluster) : Prop :=
  exists x S T S' T' others,
    Permutation P (S :: T :: others) /\ Permutation P' (S' :: T' :: others) /\
    Permutation S (x :: S') /\ Permutation T' (x :: T) /\ S' <> [] /\ T <> [] /\
    cost P' < cost P.

Inductive run : nat -> list cluster -> list cluster -> Prop :=
| no_move P : run 0 P P
| first_move n P P' P'' : improving_move P P' -> run n P' P'' -> run (S n) P P''.

(* With 8 m + 5 points in four clusters, some run has 26 * 2^m - 35 moves. *)
Definition long_runs_with_four_clusters_exist : Prop :=
  forall m : nat, (1 <= m)%nat -> exists P P' moves,
    length (concat P) = (8 * m + 5)%nat /\ length P = 4%nat /\ ~ In [] P /\
    run moves P P' /\ (moves + 35 = 26 * 2 ^ m)%nat.

(* ============================================================================================ *)

(* ---- Facts that some versions of the standard library lack, or name otherwise ---- *)

Lemma length_of_app {A} (l r : list A) : length (l ++ r) = (length l + length r)%nat.
Proof. induction l; simpl; congruence. Qed.

Lemma length_of_map {A B} (f : A -> B) l : length (map f l) = length l.
Proof. induction l; simpl; congruence. Qed.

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

(* The idea. Two clusters sit far to the left and two far to the right. Between them lie m levels
   of eight points, each level far larger than the one below. Four of the eight are a switch, and
   four a carrier. As the carrier goes home, it tilts the clusters so much that the whole level
   below can be charged. As the switch goes home, it charges the carrier again. So a level that is
   charged once charges the next one twice. *)

(* ---- The cost of clusters of integers ---- *)

Definition embed (l : list Z) : cluster := map (fun x => [inject_Z x]) l.
Definition total (l : list Z) : Z := fold_right Z.add 0%Z l.
Definition size (l : list Z) : Z := Z.of_nat (length l).

Lemma size_cons x l : size (x :: l) = (size l + 1)%Z.
Proof. unfold size; cbn [length]; lia. Qed.

Lemma size_permuted l r : Permutation l r -> size l = size r.
Proof. intros H. unfold size. now rewrite H. Qed.

Lemma total_app l r : total (l ++ r) = (total l + total r)%Z.
Proof. induction l; simpl; lia. Qed.

Lemma total_permuted l r : Permutation l r -> total l = total r.
Proof. induction 1; simpl; lia. Qed.

Lemma sum_permuted {A} (f : A -> Q) l r : Permutation l r -> sum f l == sum f r.
Proof. induction 1; simpl; lra. Qed.

Definition squares (l : list Z) : Q := sum (fun x => inject_Z x * inject_Z x) l.

Lemma squares_around z l :
  sum (fun x => (nth 0 x 0 - z) * (nth 0 x 0 - z)) (embed l) ==
  squares l - 2 * z * inject_Z (total l) + z * z * inject_Z (size l).
Proof.
  induction l; [cbn; ring |]. rewrite size_cons. unfold squares in *. simpl.
  rewrite IHl, !inject_Z_plus. ring.
Qed.

Lemma spread_embed l : 0 < inject_Z (size l) ->
  spread (embed l) == squares l - inject_Z (total l) * inject_Z (total l) / inject_Z (size l).
Proof.
  intros H. unfold spread. simpl. rewrite squares_around.
  assert (mean (embed l) 0 == inject_Z (total l) / inject_Z (size l)) as ->; [| field; lra].
  unfold mean, embed. rewrite length_of_map. apply Qdiv_comp; [clear H | reflexivity].
  induction l; simpl; [reflexivity | now rewrite IHl, inject_Z_plus].
Qed.

(* The square of the distance from x to the mean of l, times the square of the size of l. *)
Definition away (x : Z) (l : list Z) : Z := (size l * x - total l) * (size l * x - total l).

Lemma spread_joined x l l' : (0 < size l)%Z -> Permutation l' (x :: l) ->
  spread (embed l') ==
  spread (embed l) + inject_Z (away x l) * / (inject_Z (size l) * (inject_Z (size l) + 1)).
Proof.
  rewrite Zlt_Qlt. change (inject_Z 0) with 0. intros H E.
  assert (inject_Z (size l') == inject_Z (size l) + 1) as grown
    by now rewrite (size_permuted _ _ E), size_cons, inject_Z_plus.
  rewrite !spread_embed, grown by lra. unfold squares, away, Z.sub.
  rewrite (sum_permuted _ _ _ E), (total_permuted _ _ E). simpl.
  repeat rewrite ?inject_Z_mult, ?inject_Z_plus, ?inject_Z_opp. field. lra.
Qed.

(* If the two clusters are equally large without x, it gains by going to the nearer mean. *)
Lemma nearer_improves x S T S' T' others P P' :
  Permutation P (embed S :: embed T :: others) -> Permutation P' (embed S' :: embed T' :: others) ->
  Permutation S (x :: S') -> Permutation T' (x :: T) ->
  (0 < size T)%Z -> size S' = size T -> (away x T < away x S')%Z -> improving_move P P'.
Proof.
  intros HP HP' HS HT filled equal nearer.
  exists [inject_Z x], (embed S), (embed T), (embed S'), (embed T'), others.
  repeat split; try assumption.
  - exact (Permutation_map _ HS).
  - exact (Permutation_map _ HT).
  - destruct S'; [now rewrite <- equal in filled | discriminate].
  - now destruct T.
  - unfold cost. rewrite (sum_permuted _ _ _ HP), (sum_permuted _ _ _ HP'). cbn [sum fold_right].
    rewrite (spread_joined x S' S), (spread_joined x T T'), equal by (assumption || lia).
    rewrite Zlt_Qlt in filled, nearer. change (inject_Z 0) with 0 in filled.
    set (weight := / _). assert (0 < weight) by (apply Qinv_lt_0_compat; nra). nra.
Qed.

Lemma run_app a b P P' P'' : run a P P' -> run b P' P'' -> run (a + b) P P''.
Proof. induction 1; simpl; eauto using run. Qed.

(* ---- Four clusters, and moves between them ---- *)

Open Scope Z_scope.

Inductive name := A | B | C | D.
Scheme Equality for name.
Definition side (k : name) : Z := match k with A | C => -1 | B | D => 1 end.

(* A state lists the points, each with its cluster. *)
Definition state := list (Z * name).

Fixpoint members (k : name) (F : state) : list Z :=
  match F with
  | [] => []
  | (x, j) :: rest => if name_beq j k then x :: members k rest else members k rest
  end.

Definition clustering (F : state) : list cluster := map (fun k => embed (members k F)) [A; B; C; D].
Definition leads (n : nat) (F G : state) : Prop := run n (clustering F) (clustering G).

Lemma members_app k F G : members k (F ++ G) = members k F ++ members k G.
Proof. induction F as [| [x j] F IH]; simpl; [| rewrite IH; destruct name_beq]; reflexivity. Qed.

Lemma size_app l r : size (l ++ r) = size l + size r.
Proof. unfold size. rewrite length_of_app. lia. Qed.

Ltac add_up := rewrite ?members_app, ?size_app, ?total_app in *.

Lemma two_in_front from to : from <> to -> exists others,
  Permutation [A; B; C; D] (from :: to :: others) /\ ~ In from others /\ ~ In to others.
Proof.
  exists (remove name_eq_dec from (remove name_eq_dec to [A; B; C; D])).
  rewrite (Permutation_count_occ name_eq_dec).
  destruct from, to; try easy; (split; [now intros [] | cbn; intuition discriminate]).
Qed.

Lemma members_other k j x F G : j <> k -> members k (F ++ (x, j) :: G) = members k (F ++ G).
Proof. intros. add_up. now destruct j, k. Qed.

Lemma members_own k x F G : Permutation (members k (F ++ (x, k) :: G)) (x :: members k (F ++ G)).
Proof. add_up. destruct k; symmetry; apply Permutation_middle. Qed.

(* Without x both clusters have N points. The gap is N times the distance from x to a mean. *)
Definition gains (N x : Z) (from to : name) (sizes totals : name -> Z) : Prop :=
  let gap k := side k * (totals k - N * x) in
  from <> to /\ sizes from = N /\ sizes to = N /\ 0 <= gap to < gap from.

Lemma one_move N x from to F G : 0 < N ->
  gains N x from to (fun k => size (members k (F ++ G))) (fun k => total (members k (F ++ G))) ->
  improving_move (clustering (F ++ (x, from) :: G)) (clustering (F ++ (x, to) :: G)).
Proof.
  intros filled (differ & Sfrom & Sto & nearer).
  destruct (two_in_front from to differ) as (others & order & not_from & not_to).
  eapply nearer_improves with (x := x) (others := map (fun k => embed (members k (F ++ G))) others).
  1, 2: unfold clustering; rewrite order; cbn [map]; do 2 apply perm_skip;
    erewrite map_ext_in; [reflexivity | intros k ?; cbn beta; rewrite members_other; congruence].
  all: rewrite ?(members_other from to), ?(members_other to from) by congruence.
  1, 2: apply members_own.
  1, 2: lia.
  assert (forall k l, size l = N ->
    away x l = (side k * (total l - N * x)) * (side k * (total l - N * x))) as square
    by (intros [] l <-; unfold away, side; ring).
  rewrite (square to _ Sto), (square from _ Sfrom). now apply Z.square_lt_mono_nonneg.
Qed.

(* The moves turn W into W', and all gain, while the points R look on. A move names a point by its
   place in W, and its target. *)
Fixpoint playable (N : Z) (R : state) (moves : list (nat * name)) (W W' : state) : Prop :=
  match moves with
  | [] => W = W'
  | (j, to) :: later =>
      match skipn j W with
      | [] => False
      | (x, from) :: after =>
          gains N x from to (fun k => size (members k R) + size (members k (firstn j W ++ after)))
            (fun k => total (members k R) + total (members k (firstn j W ++ after))) /\
          playable N R later (firstn j W ++ (x, to) :: after) W'
      end
  end.

Lemma play N F G moves : 0 < N -> forall W W', playable N (F ++ G) moves W W' ->
  leads (length moves) (F ++ W ++ G) (F ++ W' ++ G).
Proof.
  intros filled. induction moves as [| [j to] later IH]; cbn [playable]; intros W W' OK.
  { subst. constructor. }
  rewrite <- (firstn_skipn j W). destruct (skipn j W) as [| [x from] after]; [easy |].
  destruct OK as [(differ & gain) OK]. eapply first_move; [| exact (IH _ _ OK)].
  rewrite <- !app_assoc, !(app_assoc F). apply (one_move N x from to _ (after ++ G) filled).
  split; [assumption |]. cbn beta zeta in *. add_up. add_up. add_up. lia.
Qed.

(* ---- The points ---- *)

Section Points.
Variables N s : Z.
Hypothesis many : 3 <= N.
Hypothesis large : 4 * N + 8 <= s.

(* The three scales of level i. *)
Fixpoint low (i : nat) : Z := match i with O => 1 | S j => s * (s * (s * low j)) end.
Definition middle (i : nat) : Z := s * low i.
Definition high (i : nat) : Z := s * middle i.

(* All that the moves need to know of two scales in a row. *)
Definition steep (u U : Z) : Prop := 0 < u /\ 3 * u <= N * u /\ (4 * N + 8) * u <= U.

Lemma scales i : steep (low i) (middle i) /\ steep (middle i) (high i) /\ steep (high i) (low (S i)).
Proof.
  assert (forall u, 0 < u -> steep u (s * u) /\ 0 < s * u) as step by (unfold steep; nia).
  assert (0 < low i) by (induction i; cbn [low]; [lia | now do 3 apply step]).
  split; [| split]; now repeat apply step.
Qed.

(* The switch a, b, c, d and the carrier p, q, v, w. Each is charged (true) or at home (false). *)
Definition level (i : nat) (switch carrier : bool) : state :=
  combine [high i; -2 * high i; 2 * high i; - high i; middle i; - middle i; low i; -2 * low i]
    ((if switch then [A; B; C; D] else [B; A; D; C]) ++
     (if carrier then [C; D; A; B] else [B; C; D; A])).

Fixpoint at_home (i : nat) : state :=
  match i with O => [] | S j => level j false false ++ at_home j end.

(* The points of a level have the numbers 0 to 7, and those of the level below 8 to 15. *)
Definition pass : list (nat * name) :=
  [(9, D); (10, C); (4, B); (12, C); (11, D); (5, C); (13, D);
   (9, B); (8, A); (6, D); (14, A); (15, B); (7, A)]%nat.
Definition lowest_pass : list (nat * name) := [(6, D); (5, C); (4, B); (7, A)]%nat.
Definition flip : list (nat * name) :=
  [(0, B); (4, C); (2, D); (6, A); (7, B); (1, D); (3, C); (5, D); (1, A)]%nat.

(* A has one extra point, and all four clusters have the height H. *)
Definition flat (H : Z) (F : state) : Prop := forall k,
  size (members k F) = (if name_beq k A then N + 1 else N) /\ total (members k F) = side k * H.

Ltac evaluate := cbn -[Z.add Z.sub Z.mul Z.opp Z.of_nat low middle high at_home] in *.

(* Each move is a linear inequality in the scales and their products with N. *)
Ltac check E :=
  generalize (E A), (E B), (E C), (E D); clear E; do 3 add_up;
  unfold steep in *; unfold playable, gains; evaluate; do 2 add_up; unfold size in *; evaluate;
  intros; repeat split; (discriminate || lia).

Lemma pass_leads i switch F H : low (S (S i)) <= H -> flat H (F ++ at_home (S (S i))) ->
  leads 13 (F ++ level (S i) switch true ++ at_home (S i))
           (F ++ level (S i) switch false ++ level i true true ++ at_home i).
Proof.
  intros far E. cbn [at_home] in *. rewrite !(app_assoc (level _ _ _)).
  apply (play N F (at_home i) pass); [lia |].
  pose proof (scales i). pose proof (scales (S i)). destruct switch; check E.
Qed.

Lemma lowest_pass_leads switch F H : low 1 <= H -> flat H (F ++ at_home 1) ->
  leads 4 (F ++ level 0 switch true ++ at_home 0) (F ++ level 0 switch false ++ at_home 0).
Proof.
  intros far E. change (at_home 1) with (level 0 false false ++ at_home 0) in E.
  apply (play N F _ lowest_pass); [lia |]. pose proof (scales 0). destruct switch; check E.
Qed.

Lemma flip_leads i F H : low (S i) <= H -> flat H (F ++ at_home (S i)) ->
  leads 9 (F ++ level i true false ++ at_home i) (F ++ level i false true ++ at_home i).
Proof.
  intros far E. cbn [at_home] in E. apply (play N F _ flip); [lia |].
  pose proof (scales i). check E.
Qed.

(* A charged switch lowers all four clusters alike. *)
Lemma switch_flat i (switch : bool) F H : low (S i) <= H -> flat H (F ++ at_home (S i)) ->
  exists H', low i <= H' /\ flat H' ((F ++ level i switch false) ++ at_home i).
Proof.
  intros far E. exists (if switch then H - 3 * high i else H). split.
  - pose proof (scales i). unfold steep in *. destruct switch; lia.
  - intros k. specialize (E k). cbn [at_home] in E. do 2 add_up.
    unfold size in *. destruct switch, k; evaluate; lia.
Qed.

(* ---- The run ---- *)

(* The moves that take the carrier of level i home, and then all the levels below. *)
Fixpoint half (i : nat) : nat := match i with O => 4 | S j => 13 + (half j + (9 + half j)) end.

Definition passes_on (i : nat) : Prop := forall switch F H,
  low (S i) <= H -> flat H (F ++ at_home (S i)) ->
  leads (half i) (F ++ level i switch true ++ at_home i) (F ++ level i switch false ++ at_home i).

Lemma drain i F H : passes_on i -> low (S i) <= H -> flat H (F ++ at_home (S i)) ->
  leads (half i + (9 + half i)) (F ++ level i true true ++ at_home i) (F ++ at_home (S i)).
Proof.
  intros on far E. eapply run_app; [exact (on true F H far E) |].
  eapply run_app; [exact (flip_leads i F H far E) | exact (on false F H far E)].
Qed.

Lemma all_pass_on i : passes_on i.
Proof.
  induction i as [| i IH]; intros switch F H far E; [now apply (lowest_pass_leads switch F H) |].
  apply (run_app 13 _ _ _ _ (pass_leads i switch F H far E)).
  destruct (switch_flat _ switch F H far E) as (H' & far' & E').
  rewrite !(app_assoc F). exact (drain i _ H' IH far' E').
Qed.

(* These five points never move. They keep the sides apart and make the four heights equal. *)
Definition anchors (m : nat) : state :=
  (0, A) :: map (fun k => (side k * low m - total (members k (at_home m)), k)) [A; B; C; D].

Lemma home_size k m : size (members k (at_home m)) = 2 * Z.of_nat m.
Proof.
  induction m; [reflexivity |]. cbn [at_home]. add_up. rewrite IHm.
  unfold size. destruct k; evaluate; lia.
Qed.

Lemma home_flat m : N = 2 * Z.of_nat m + 1 -> flat (low m) (anchors m ++ at_home m).
Proof. intros E k. add_up. rewrite home_size. unfold size. destruct k; evaluate; lia. Qed.

End Points.

Lemma half_count i : (half i + 22 = 26 * 2 ^ i)%nat.
Proof. induction i; cbn [half Nat.pow]; lia. Qed.

Theorem long_runs : long_runs_with_four_clusters_exist.
Proof.
  intros [| top] Hm; [lia |]. set (m := S top).
  pose (N := 2 * Z.of_nat m + 1). pose (s := 20 * Z.of_nat m).
  assert (3 <= N /\ 4 * N + 8 <= s) as [many large] by lia.
  pose (F := anchors s m ++ level s top true true ++ at_home s top).
  exists (clustering F), (clustering (anchors s m ++ at_home s m)), (half top + (9 + half top))%nat.
  repeat split.
  - assert (forall k, length (members k (at_home s top)) = 2 * top)%nat as sizes
      by (intros k; pose proof (home_size s k top); unfold size in *; lia).
    unfold clustering, embed. cbn [map concat]. rewrite !length_of_app, !length_of_map.
    cbn -[Nat.mul]. rewrite !sizes. lia.
  - cbn. intuition discriminate.
  - apply (drain N s many large top _ (low s m)); [now apply all_pass_on | reflexivity |].
    now apply home_flat.
  - pose proof (half_count top). unfold m. cbn [Nat.pow]. lia.
Qed.

Print Assumptions long_runs.
