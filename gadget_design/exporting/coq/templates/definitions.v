From Coq Require Import Bool Arith NArith ZArith Setoid Morphisms List Permutation.
From Coq Require Import QArith Qpower Qround Lia Lqa FMapPositive SetoidList SetoidPermutation. Import ListNotations.

(* A point is the list of its coordinates, and a clustering is a list of clusters. *)
Definition dimension : nat := <<model.dimension>>.
Definition point := list Q.
Definition cluster := list point.

Definition sum {A} (f : A -> Q) (l : list A) : Q := fold_right (fun a total => f a + total) 0 l.
Definition rational (n : nat) : Q := inject_Z (Z.of_nat n).

(* The k-means cost: the squared distance of each point from the mean of its cluster. *)
Definition mean (C : cluster) (i : nat) : Q := sum (fun x => nth i x 0) C / rational (length C).
Definition spread (C : cluster) : Q :=
  sum (fun i => sum (fun x => (nth i x 0 - mean C i) * (nth i x 0 - mean C i)) C) (seq 0 dimension).
Definition cost (P : list cluster) : Q := sum spread P.

<% if forcing and model.method.name == "lloyd" %>
(* No cluster of P has its mean nearer to x than C has. *)
Definition to_mean (x : point) (C : cluster) : Q :=
  sum (fun i => (nth i x 0 - mean C i) * (nth i x 0 - mean C i)) (seq 0 dimension).
Definition nearest (P : list cluster) (C : cluster) (x : point) : Prop :=
  C <> [] /\ forall T, In T P -> T <> [] -> to_mean x C <= to_mean x T.
Definition local_optimum (P : list cluster) : Prop := forall C x, In C P -> In x C -> nearest P C x.

(* A round of Lloyd's method: unless all are there, each point goes to a cluster with a nearest mean. *)
Definition improving_move (P P' : list cluster) : Prop :=
  ~ local_optimum P /\ Permutation (concat P) (concat P') /\
  Forall2 (fun C C' => forall x, In x C' -> nearest P C x) P P'.
<% else %>
(* One point goes from a cluster S to a cluster T, none is or becomes empty, and the cost falls. *)
Definition improving_move (P P' : list cluster) : Prop :=
  exists x S T S' T' others,
    Permutation P (S :: T :: others) /\ Permutation P' (S' :: T' :: others) /\
    Permutation S (x :: S') /\ Permutation T' (x :: T) /\ S' <> [] /\ T <> [] /\
    cost P' < cost P.
<% if forcing %>
Definition local_optimum (P : list cluster) : Prop := forall P', ~ improving_move P P'.
<% endif %>
<% endif %>

Inductive run : nat -> list cluster -> list cluster -> Prop :=
| no_move P : run 0 P P
| first_move n P P' P'' : improving_move P P' -> run n P' P'' -> run (S n) P P''.
