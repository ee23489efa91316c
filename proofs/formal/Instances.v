(* The premises of each statement can hold. The instance is the hypothesis theta = (1, 1), with
   the 2×2 identity for H, L, Sigma and their pseudoinverses, and 1 for each number. *)
From Symats Require Import InnerProduct Reduction Premises.

Section Instances.
Variable R : rcfType.
Let I : 'M[R]_2 := 1%:M.
Let ones : 'cV[R]_2 := const_mx 1.

Lemma ones_nonzero : ones != 0.
Proof. by apply/eqP => /colP /(_ 0) /eqP; rewrite !mxE oner_eq0. Qed.

Lemma identity_definite : definite I.
Proof. by split=> [|v]; rewrite ?trmx1 // mul1mx; apply: squared_norm_gt0. Qed.

Lemma identity_semidefinite : semidefinite I.
Proof. by split=> [|v]; rewrite ?trmx1 // mul1mx; apply: squared_norm_ge0. Qed.

Lemma zero_semidefinite : semidefinite (I - I).
Proof. by rewrite subrr; split=> [|v]; rewrite ?trmx0 // mul0mx inner0r. Qed.

Lemma identity_echelon (kind : R -> bool) : kind 1 -> echelon kind I.
Proof.
move=> one; exists id; split=> // [i j below|i]; rewrite mxE ?eqxx //.
by rewrite -val_eqE /= gtn_eqF.
Qed.

Lemma identity_reaches (y : 'cV_2) : exists theta, I *m theta = y.
Proof. by exists y; rewrite mul1mx. Qed.

Ltac premise :=
  rewrite /variance /proportional /is_pseudoinverse ?diag_const_mx /gram ?trmx1 ?mulmx1;
  first
  [ by [] | exact: identity_definite | exact: identity_semidefinite | exact: zero_semidefinite
  | exact: identity_reaches | exact: mxrank1 | exact: oner_neq0 | exact: ltr01
  | by apply: identity_echelon; rewrite /positive /nonzero ?ltr01 ?oner_neq0
  | by rewrite det1 oner_neq0 | by rewrite mxtrace1 ltr0n | by move=> i; rewrite mxE ltr01
  | by rewrite ?scale1r ?mul1mx ?trmx1 ].

Ltac instance := repeat lazymatch goal with
  | |- True => by []
  | |- _ /\ _ => split
  | |- exists _, _ => first
      [ exists 2%N | exists I | exists ones | exists (const_mx 1 : 'rV[R]_2) | exists (1 : R)
      | exists (fun=> ones) | exists (@mxtrace R 2) | unshelve eexists; first by premise ]
  end.

Example standardisation_is_defined_applies :
  premises_of (standardisation_is_defined R). Proof. instance. Qed.
Example nonsingular_factor_keeps_solutions_applies :
  premises_of (nonsingular_factor_keeps_solutions R). Proof. instance. Qed.
Example wts_ignores_formulation_applies :
  premises_of (wts_ignores_formulation R). Proof. instance. Qed.
Example root_keeps_total_variance_applies :
  premises_of (root_keeps_total_variance R). Proof. instance. Qed.
Example root_keeps_inner_products_applies :
  premises_of (root_keeps_inner_products R). Proof. instance. Qed.
Example root_keeps_trace_estimators_applies :
  premises_of (root_keeps_trace_estimators R). Proof. instance. Qed.
Example proportional_keeps_solutions_applies :
  premises_of (proportional_keeps_solutions R). Proof. instance. Qed.
Example equal_ats_s_iff_proportional_applies :
  premises_of (equal_ats_s_iff_proportional R). Proof. instance. Qed.
Example equal_ats_f_iff_proportional_applies :
  premises_of (equal_ats_f_iff_proportional R). Proof. instance. Qed.
Example norm_condition_is_redundant_applies :
  premises_of (norm_condition_is_redundant R). Proof. instance. Qed.
Example shift_is_redundant_applies :
  premises_of (shift_is_redundant R). Proof. instance. Qed.
Example ats_is_centred_form_applies :
  premises_of (ats_is_centred_form R). Proof. instance. Qed.
Example no_root_has_fewer_rows_applies :
  premises_of (no_root_has_fewer_rows R). Proof. instance. Qed.
Example full_rank_root_is_square_root_applies :
  premises_of (full_rank_root_is_square_root R). Proof. instance. Qed.
Example kronecker_of_roots_is_root_applies :
  premises_of (kronecker_of_roots_is_root R). Proof. instance. Qed.
Example echelon_root_is_unique_applies :
  premises_of (echelon_root_is_unique R). Proof. instance. Qed.
Example reduced_pair_exists_applies :
  premises_of (reduced_pair_exists R). Proof. instance. Qed.
Example projection_form_keeps_solutions_applies :
  premises_of (projection_form_keeps_solutions R). Proof. instance. Qed.
Example same_solutions_iff_same_projection_form_applies :
  premises_of (same_solutions_iff_same_projection_form R). Proof. instance. Qed.
Example projection_ats_is_squared_distance_applies :
  premises_of (projection_ats_is_squared_distance R). Proof. instance. Qed.
Example uniform_iff_multiple_of_projection_applies :
  premises_of (uniform_iff_multiple_of_projection R). Proof. instance. Qed.
Example ats_is_bounded_by_wts_applies :
  premises_of (ats_is_bounded_by_wts R). Proof. instance. Qed.
Example certificate_is_sound_applies :
  premises_of (certificate_is_sound R). Proof. instance. Qed.

(* Here L has rank H rows, so it is a compact root of the identity. *)
Example reduced_side_iff_image_of_solution_applies :
  premises_of (reduced_side_iff_image_of_solution R).
Proof.
have [L root] := compact_root_exists_holds I.
by exists 2%N, 2%N, I, ones, L, (L *m ones), ones, (mul1mx ones), root.
Qed.

Example reduced_side_is_unique_applies : premises_of (reduced_side_is_unique R).
Proof.
have [L root] := compact_root_exists_holds I.
have cross : L^T *m (L *m ones) = I^T *m ones by rewrite mulmxA -/(gram L) root /gram mulmx1.
by exists 2%N, 2%N, I, ones, L, (identity_reaches ones), root, (L *m ones), cross.
Qed.

(* The row (1, 1) twice, above the identity. *)
Example proportional_rows_merge_applies : premises_of (proportional_rows_merge R).
Proof.
exists 2%N, 2%N, 2%N, ones, (ones *m ones^T *m ones), ones^T, I, ones, ones_nonzero.
by split=> //; exists ones; rewrite mul_col_mx mul1mx.
Qed.

(* Helmert's matrix for n = 2, as the root of 2I - J. *)
Example triangular_root_is_compact_applies : premises_of (triangular_root_is_compact R).
Proof.
exists 1%N, 2%N, 2%:R, (-1); unshelve eexists.
  by move=> i small; rewrite /pivot mulrN1 subr_gt0 ltr_nat.
by unshelve eexists=> //; right; rewrite /pivot mulrN1 subrr.
Qed.

(* The rows (1, 0) and (0, 1). *)
Example orthogonal_roots_stack_applies : premises_of (orthogonal_roots_stack R).
Proof.
pose A : 'M[R]_(1, 1 + 1) := row_mx 1%:M 0; pose B : 'M[R]_(1, 1 + 1) := row_mx 0 1%:M.
have orthogonal : A *m B^T = 0 by rewrite tr_row_mx mul_row_col trmx0 mulmx0 mul0mx addr0.
by exists 1%N, 1%N, 1%N, 1%N, (1 + 1)%N, A, B, A, B, orthogonal, erefl, erefl.
Qed.

End Instances.
