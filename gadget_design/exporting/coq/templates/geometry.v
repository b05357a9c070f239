(* ---- The construction, as data for the checker ---- *)

Definition positions : list point := [
<% for x in positions %>
  [<% for value in x %><<number(value)>><<"; " if not loop.last>><% endfor %>]<<";" if not loop.last>>
<% endfor %>
].

Definition step (x : point) : point := map Qred [
<% for row in gadget.step.matrix %>
  <% for entry in row %><<number(entry)>> * nth <<loop.index0>> x 0 + <% endfor %><<number(gadget.step.translation[loop.index0])>><<";" if not loop.last>>
<% endfor %>
].

Lemma step_is_similar x y : distance (step x) (step y) == <<number(gadget.step.factor)>> * distance x y.
Proof.
  unfold distance, step, dimension. cbn [seq sum fold_right map nth]. rewrite !Qred_correct. ring.
Qed.

Definition origin : point := [<% for value in origin %><<number(value)>><<"; " if not loop.last>><% endfor %>].

(* The kernel does the computation once, at Qed. *)
Ltac by_computing := lazymatch goal with |- _ = true => vm_cast_no_check (eq_refl true) | _ => vm_compute; easy end.

Open Scope nat_scope.
