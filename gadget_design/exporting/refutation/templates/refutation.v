(* <<claim|wordwrap(96, wrapstring="\n   ")>>

   Check this file with: coqc FILE.v
   Only the definitions down to the line of equals signs, and each theorem's statement, need to be
   read. A theorem says that certain moves on the line cannot all improve. That the model makes
   these moves is what 'gadget-design inequalities' derives; Coq does not check that.
   The proofs use no axioms but those of Coq's real numbers. *)

Require Import Reals List Lia Psatz Lra. Import ListNotations. Local Open Scope R_scope.

Definition sum {A} (f : A -> R) (l : list A) : R := fold_right (fun a total => f a + total) 0 l.
<% if model.weighted %>
(* A point is its number of copies, and its position. *)
Definition point : Set := R * R.
Definition copies (x : point) : R := fst x.
Definition position (x : point) : R := snd x.
<% else %>
Definition point : Set := R.
Definition copies (x : point) : R := 1.
Definition position (x : point) : R := x.
<% endif %>
Definition mean (C : list point) : R := sum (fun x => copies x * position x) C / sum copies C.

(* The point x leaves the points S, and joins the points T. *)
<% if model.method.name == "lloyd" %>
Definition saved (x : point) (S : list point) : R := (position x - mean (x :: S))^2.
Definition spent (x : point) (T : list point) : R := (position x - mean T)^2.
<% else %>
Definition cost (C : list point) : R := sum (fun x => copies x * (position x - mean C)^2) C.
Definition saved (x : point) (S : list point) : R := cost (x :: S) - cost S.
Definition spent (x : point) (T : list point) : R := cost (x :: T) - cost T.
<% endif %>
Definition gain (x : point) (S T : list point) : R := saved x S - spent x T.

(* The copy of a position one level up, and one level down, at the scale s. *)
Definition above (s t x : R) : R := s * x + t.
Definition below (s t x : R) : R := (x - t) / s.
Definition whole (x : R) : Prop := exists n, x = IZR n.

(* ============================================================================================ *)

(* Each case ends in a sum of products that is positive as it is built, and 0 when multiplied out. *)
Definition positive (strict : bool) (x : R) : Prop := if strict then 0 < x else 0 <= x.
Definition strictly {x} (H : 0 < x) : positive true x := H.
Definition at_least {x} (H : 0 <= x) : positive false x := H.

Lemma plus {a b x y} : positive a x -> positive b y -> positive (orb a b) (x + y).
Proof. destruct a, b; simpl; lra. Qed.
Lemma times {a b x y} : positive a x -> positive b y -> positive (andb a b) (x * y).
Proof. destruct a, b; simpl; nra. Qed.
Local Notation "x ** y" := (times x y) (at level 40, left associativity).
Local Notation "x +++ y" := (plus x y) (at level 50, left associativity).

Lemma num (n : BinNums.positive) : positive true (IZR (Zpos n)).
Proof. now apply IZR_lt. Qed.
Lemma ratio (n d : BinNums.positive) : positive true (IZR (Zpos n) / IZR (Zpos d)).
Proof. apply Rdiv_lt_0_compat; apply num. Qed.
Lemma square x : positive false (x * x).
Proof. simpl; nra. Qed.
Lemma inside {x y} : x <= y -> positive false (y - x).
Proof. simpl; lra. Qed.
Lemma same y {a x} : positive a x -> x = y -> positive a y.
Proof. now intros H <-. Qed.
Lemma no_zero {x} : positive true x -> x = 0 -> False.
Proof. simpl; lra. Qed.

Lemma one_sign x y {a z} : positive a z -> z = x * y ->
  positive a x /\ positive a y \/ positive a (- y) /\ positive a (- x).
Proof.
  intros H ->. destruct (Rlt_or_le 0 (x + y)); [left | right]; destruct a; simpl in *; split; nra.
Qed.
Lemma with_mean u {a x y z} :
  positive a x /\ positive a y \/ positive a (- y) /\ positive a (- x) ->
  positive true z -> z = u * u -> 2 * u = x + y ->
  positive a x /\ positive a y /\ positive true u \/
  positive a (- y) /\ positive a (- x) /\ positive true (- u).
Proof.
  intros [[] | []] Hz -> E; [left | right]; repeat split; try assumption; destruct a; simpl in *; nra.
Qed.
Lemma not_zero {x} : x <> 0 -> positive true x \/ positive true (- x).
Proof. simpl; lra. Qed.
Lemma either_sign x : positive false x \/ positive false (- x).
Proof. simpl; lra. Qed.
Definition lt_or_le := Rlt_or_le.

Lemma root_above n q : 0 <= q -> q * q <= n -> positive false (sqrt n - q).
Proof. intros Hq H. apply sqrt_le_1_alt in H. rewrite sqrt_square in H; simpl; lra. Qed.
Lemma root_below n q : 0 <= q -> n <= q * q -> positive false (q - sqrt n).
Proof. intros Hq H. apply sqrt_le_1_alt in H. rewrite sqrt_square in H; simpl; lra. Qed.

Lemma whole_number n : whole (IZR n). Proof. now exists n. Qed.
Lemma whole_plus x y : whole x -> whole y -> whole (x + y).
Proof. intros [m ->] [n ->]. rewrite <- plus_IZR. apply whole_number. Qed.
Lemma whole_times x y : whole x -> whole y -> whole (x * y).
Proof. intros [m ->] [n ->]. rewrite <- mult_IZR. apply whole_number. Qed.
Lemma whole_gap x y : whole x -> whole y -> positive false (x - y - 1) \/ positive false (y - x).
Proof.
  intros [m ->] [n ->]. simpl. destruct (Z_lt_le_dec n m) as [H | H].
  - assert (G : (n + 1 <= m)%Z) by lia. apply IZR_le in G. rewrite plus_IZR in G. lra.
  - apply IZR_le in H. lra.
Qed.
Lemma tight x y {a z} : positive a z -> whole x -> whole y -> (positive a z -> y - 1 < x) ->
  positive false (x - y).
Proof. intros H Hx Hy G. apply G in H. destruct (whole_gap y x Hy Hx); simpl in *; lra. Qed.

Ltac is_whole := repeat first [assumption | apply whole_number | apply whole_plus | apply whole_times].
Ltac in_range := cbv [positive orb andb]; lra.
Ltac nonzero := repeat split; first [assumption | lra].
Ltac spell_out :=
  cbv [gain saved spent <<"" if model.method.name == "lloyd" else "cost ">>mean sum copies position above below fold_right fst snd];
  field; nonzero.
<% for theorem in theorems %>

Section Theorem<<loop.index>>.
<% for name, equation, proof in theorem.products %>
Let <<name>> : <<equation>>. Proof. <<proof>> Qed.
<% endfor %>
Ltac identity := field<<" [%s]"|format(theorem.products|map("first")|join(" ")) if theorem.products>>; nonzero.

Theorem impossible<<loop.index if not loop.first or not loop.last>> : forall <<theorem.variables>> : R,
<% for name, statement, comment in theorem.hypotheses %>
<% if comment %>
  (* <<comment>> *)
<% endif %>
  <<statement>> ->
<% endfor %>
  False.
Proof.
  intros <<theorem.variables>> <<theorem.hypotheses|map("first")|join(" ")>>.
<% for line in theorem.proof %>
  <<line>>
<% endfor %>
Qed.
End Theorem<<loop.index>>.
<% endfor %>

Print Assumptions impossible<<"" if theorems|length == 1 else theorems|length>>.
