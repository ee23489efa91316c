(* A statement whose premises cannot hold says nothing. "premises_of statement" is the claim that
   they can: the statement with "exists" for each "forall" and each premise, and True for each
   conclusion. It is True itself if there is no premise. *)
From Coq Require Import ssrbool.

Ltac both first second :=
  lazymatch constr:((first, second)) with
  | (True, _) => second
  | (_, True) => first
  | _ => constr:(first /\ second)
  end.

Ltac premises claim :=
  let under A B :=
    let x := fresh "x" in
    let rest := constr:(fun x : A => ltac:(
      let body := eval cbv beta in (B x) in let found := premises body in exact found)) in
    lazymatch constr:((rest, ltac:(let sort := type of A in exact (fun _ : sort => tt)))) with
    | (_, fun _ : Prop => _) => constr:(ex rest)
    | (fun _ => True, _) => constr:(True)
    | _ => constr:(ex rest)
    end in
  lazymatch claim with
  | forall x : ?A, @?B x => under A B
  | @ex ?A ?B => under A B
  | ?P /\ ?Q => let first := premises P in let second := premises Q in both first second
  | and3 ?P ?Q ?S => premises (P /\ Q /\ S)
  | and4 ?P ?Q ?S ?T => premises (P /\ Q /\ S /\ T)
  | and5 ?P ?Q ?S ?T ?U => premises (P /\ Q /\ S /\ T /\ U)
  | _ => constr:(True)
  end.

Notation premises_of statement := ltac:(
  let stated := eval red in statement in let claim := eval cbv zeta in stated in
  let found := premises claim in exact found) (only parsing).
