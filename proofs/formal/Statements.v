(* All that is proved in Coq: the definitions, then the statements. The other files hold only
   proofs. Numbers of results are those of docs/theory.md.

   R is any real closed field, such as the real numbers, and all dimensions are arbitrary.

     'M[R]_(m, d)   m×d matrices       A *m B   product        A^T       transpose
     'M[R]_d        d×d matrices       a *: A   multiple       a%:M      a times the identity
     'cV[R]_d       column vectors     A i j    entry, from 0  'I_d      the indices 0, ..., d-1
     'rV[R]_d       row vectors        col_mx   one above the other      [/\ P, Q & S]   and

   Coq defines a / 0 as 0. So where ATS_s and ATS_F are undefined, same_test compares 0 with 0;
   standardisation_is_defined says when the divisors are positive. *)
From mathcomp Require Import all_ssreflect all_algebra.
Set Implicit Arguments.
Unset Strict Implicit.
Local Open Scope ring_scope.

Section Definitions.
Context {R : rcfType}.

Definition inner n (u v : 'cV[R]_n) : R := (u^T *m v) 0 0.
Definition squared_norm n (v : 'cV[R]_n) := inner v v.
Definition gram m d (H : 'M[R]_(m, d)) := H^T *m H.
Definition semidefinite d (A : 'M[R]_d) := A^T = A /\ forall v, 0 <= inner v (A *m v).
Definition definite d (A : 'M[R]_d) := A^T = A /\ forall v, v != 0 -> 0 < inner v (A *m v).
Definition is_pseudoinverse m d (A : 'M[R]_(m, d)) (B : 'M[R]_(d, m)) :=
  [/\ A *m B *m A = A, B *m A *m B = B, (A *m B)^T = A *m B & (B *m A)^T = B *m A].

(* The statistics of the hypothesis H theta = y, for an estimate x with covariance Sigma.
   In the WTS, W stands for the pseudoinverse of M = variance H Sigma. *)
Definition variance m d (H : 'M[R]_(m, d)) Sigma := H *m Sigma *m H^T.
Definition ATS m d (H : 'M[R]_(m, d)) y x := squared_norm (H *m x - y).
Definition ATS_s m d (H : 'M[R]_(m, d)) y Sigma x := ATS H y x / \tr (variance H Sigma).
Definition ATS_F m d (H : 'M[R]_(m, d)) y Sigma x :=
  let M := variance H Sigma in ATS H y x * \tr M / \tr (M *m M).
Definition WTS m d (H : 'M[R]_(m, d)) y W x := inner (H *m x - y) (W *m (H *m x - y)).

(* Two formulations, H theta = y and L theta = z. *)
Definition consistent m d (H : 'M[R]_(m, d)) (y : 'cV_m) := exists theta, H *m theta = y.
Definition is_root m l d (H : 'M[R]_(m, d)) (L : 'M_(l, d)) := gram L = gram H.
Definition same_solutions m l d (H : 'M[R]_(m, d)) y (L : 'M_(l, d)) z :=
  forall theta : 'cV_d, H *m theta = y <-> L *m theta = z.
Definition same_test m l d (H : 'M[R]_(m, d)) y (L : 'M_(l, d)) z :=
  [/\ same_solutions H y L z, forall x, ATS H y x = ATS L z x,
      forall Sigma x, ATS_s H y Sigma x = ATS_s L z Sigma x
    & forall Sigma x, ATS_F H y Sigma x = ATS_F L z Sigma x].
Definition proportional m l d a (H : 'M[R]_(m, d)) (y : 'cV_m) (L : 'M_(l, d)) z :=
  gram H = a *: gram L /\ H^T *m y = a *: (L^T *m z).

(* Row echelon form without zero rows, with leading entries that are all of the given kind. *)
Definition echelon l d (kind : R -> bool) (L : 'M[R]_(l, d)) := exists lead : 'I_l -> 'I_d,
  [/\ forall i k : 'I_l, (i < k)%N -> (lead i < lead k)%N,
      forall i (j : 'I_d), (j < lead i)%N -> L i j = 0 & forall i, kind (L i (lead i))].
Definition nonzero (a : R) := a != 0.
Definition positive (a : R) := 0 < a.

(* pair_at p is the p-th of the pairs (0, 0), (0, 1), ..., (m-1, n-1). *)
Definition pair_at m n (p : 'I_(m * n)) := enum_val (cast_ord (esym (mxvec_cast m n)) p).
Definition kronecker m d n e (A : 'M[R]_(m, d)) (B : 'M[R]_(n, e)) : 'M_(m * n, d * e) :=
  \matrix_(p, q) (A (pair_at p).1 (pair_at q).1 * B (pair_at p).2 (pair_at q).2).

(* Row i, from 0, is (0, ..., 0, c (i+1), b, ..., b) times sqrt (a / (c i * c (i+1))). *)
Definition pivot (a b : R) (i : nat) := a + i%:R * b.
Definition triangular_root l n (a b : R) : 'M_(l, n) := let c := pivot a b in
  \matrix_(i, j) (Num.sqrt (a / (c i * c i.+1)) *
                  if i == j :> nat then c i.+1 else if (i < j)%N then b else 0).

(* The lists (v11, ..., v1p, v22, ..., vpp) and h = (1, p-1 zeros, 1, p-2 zeros, ..., 1). *)
Definition vech p (V : 'M[R]_p) := flatten [seq map (V i) (drop i (enum 'I_p)) | i : 'I_p].
Definition diagonal_marks p : seq R := flatten [seq 1 :: nseq (p - i.+1) 0 | i : 'I_p].

End Definitions.

(* Every definition from here on is a statement, and needs a proof. One whose name has "iff"
   must end in an equivalence. One with premises needs an instance that meets them. *)
Section Statements.
Variable R : rcfType.

(** The statistics are defined *)

Definition standardisation_is_defined := forall m d (H : 'M[R]_(m, d)) Sigma,
  let M := variance H Sigma in
  (definite Sigma -> H != 0 -> 0 < \tr M) /\ (Sigma^T = Sigma -> 0 < \tr M -> 0 < \tr (M *m M)).

Definition pseudoinverse_exists_uniquely := forall m d (A : 'M[R]_(m, d)),
  exists! B, is_pseudoinverse A B.

(** Introduction *)

Definition nonsingular_factor_keeps_solutions := forall m d (H : 'M[R]_(m, d)) y (Q : 'M_m),
  \det Q != 0 -> same_solutions H y (Q *m H) (Q *m y).

Definition wts_ignores_formulation := forall m l d (H : 'M[R]_(m, d)) y (L : 'M_(l, d)) z Sigma V W,
  consistent H y -> same_solutions H y L z -> definite Sigma ->
  is_pseudoinverse (variance H Sigma) V -> is_pseudoinverse (variance L Sigma) W ->
  forall x, WTS H y V x = WTS L z W x.

(** Theorem 1.1: the right side is 0 *)

Definition same_test_iff_root := forall m l d (H : 'M[R]_(m, d)) (L : 'M_(l, d)),
  same_test H 0 L 0 <-> is_root H L.

Definition equal_ats_iff_root := forall m l d (H : 'M[R]_(m, d)) (L : 'M_(l, d)),
  (forall x, ATS H 0 x = ATS L 0 x) <-> is_root H L.

Definition traces_depend_on_gram := forall m d (H : 'M[R]_(m, d)) Sigma,
  let M := variance H Sigma in let N := Sigma *m gram H in
  \tr M = \tr N /\ \tr (M *m M) = \tr (N *m N).

Definition root_keeps_total_variance := forall m l d (H : 'M[R]_(m, d)) (L : 'M_(l, d)) Sigma,
  is_root H L -> \tr (variance H Sigma) = \tr (variance L Sigma).

Definition root_keeps_inner_products := forall m l d (H : 'M[R]_(m, d)) (L : 'M_(l, d)) x x',
  is_root H L -> inner (H *m x) (H *m x') = inner (L *m x) (L *m x').

(* The U-statistic trace estimators are functions of the inner products of n observations. *)
Definition root_keeps_trace_estimators :=
  forall m l d n (H : 'M[R]_(m, d)) (L : 'M_(l, d)) (x : 'I_n -> 'cV_d) (estimator : 'M_n -> R),
  is_root H L -> estimator (\matrix_(i, j) inner (H *m x i) (H *m x j))
               = estimator (\matrix_(i, j) inner (L *m x i) (L *m x j)).

(** Theorem 1.2, a to c. Parts b and c need no solution, and cover y = 0 and z = 0 too. *)

Definition proportional_keeps_solutions := forall m l d a (H : 'M[R]_(m, d)) y (L : 'M_(l, d)) z,
  consistent H y -> consistent L z -> a != 0 -> proportional a H y L z -> same_solutions H y L z.

Definition equal_ats_s_iff_proportional :=
  forall m l d (H : 'M[R]_(m, d)) y (L : 'M_(l, d)) z Sigma,
  0 < \tr (variance H Sigma) -> 0 < \tr (variance L Sigma) ->
  (forall x, ATS_s H y Sigma x = ATS_s L z Sigma x) <->
  exists a, [/\ 0 < a, proportional a H y L z & squared_norm y = a * squared_norm z].

Definition equal_ats_f_iff_proportional :=
  forall m l d (H : 'M[R]_(m, d)) y (L : 'M_(l, d)) z Sigma,
  Sigma^T = Sigma -> 0 < \tr (variance H Sigma) -> 0 < \tr (variance L Sigma) ->
  (forall x, ATS_F H y Sigma x = ATS_F L z Sigma x) <->
  exists a, [/\ 0 < a, proportional a H y L z & squared_norm y = a * squared_norm z].

(** Theorem 1.3, a and b, and what is redundant when there are solutions *)

Definition shifted_ats_iff_equal_terms := forall m l d (H : 'M[R]_(m, d)) y (L : 'M_(l, d)) z,
  (forall x, ATS H y x = ATS L z x + (squared_norm y - squared_norm z)) <->
  is_root H L /\ L^T *m z = H^T *m y.

Definition equal_ats_iff_equal_terms := forall m l d (H : 'M[R]_(m, d)) y (L : 'M_(l, d)) z,
  (forall x, ATS H y x = ATS L z x) <->
  [/\ is_root H L, L^T *m z = H^T *m y & squared_norm z = squared_norm y].

Definition norm_condition_is_redundant := forall m l d a (H : 'M[R]_(m, d)) y (L : 'M_(l, d)) z,
  consistent H y -> consistent L z -> proportional a H y L z -> squared_norm y = a * squared_norm z.

Definition shift_is_redundant := forall m l d (H : 'M[R]_(m, d)) y (L : 'M_(l, d)) z,
  consistent H y -> consistent L z -> is_root H L -> L^T *m z = H^T *m y ->
  squared_norm y - squared_norm z = 0 /\ same_test H y L z.

(* Here theta is a least-squares solution. *)
Definition ats_is_centred_form := forall m d (H : 'M[R]_(m, d)) y theta x,
  gram H *m theta = H^T *m y ->
  ATS H y x = inner (x - theta) (gram H *m (x - theta)) + squared_norm (y - H *m theta).

(** Lemma 1.1: compact roots, those with rank H rows *)

Definition compact_root_exists := forall m d (H : 'M[R]_(m, d)),
  exists L : 'M_(\rank H, d), is_root H L.

Definition no_root_has_fewer_rows := forall m l d (H : 'M[R]_(m, d)) (L : 'M_(l, d)),
  is_root H L -> (\rank H <= l)%N.

(* For rank d, the classical square root S is a compact root. The others need not be symmetric:
   they are nonsingular, and an orthogonal matrix times S. *)
Definition full_rank_root_is_square_root := forall m d (H : 'M[R]_(m, d)),
  \rank H = d -> exists S : 'M_d, [/\ semidefinite S, S *m S = gram H, is_root H S &
  forall L : 'M_d, is_root H L -> \det L != 0 /\ exists Q, gram Q = 1%:M /\ L = Q *m S].

Definition kronecker_of_roots_is_root :=
  forall m l d n k e (H : 'M[R]_(m, d)) (L : 'M_(l, d)) (J : 'M_(n, e)) (K : 'M_(k, e)),
  is_root H L -> is_root J K -> is_root (kronecker H J) (kronecker L K).

(* So the product of compact roots is compact. *)
Definition kronecker_multiplies_ranks := forall m d n e (H : 'M[R]_(m, d)) (J : 'M_(n, e)),
  \rank (kronecker H J) = (\rank H * \rank J)%N.

(* The root of aI + bJ. With a = 1 and b = -1/n it is Helmert's matrix, and has n - 1 rows. *)
Definition triangular_root_is_compact := forall l n (a b : R),
  (forall i, (i <= l)%N -> 0 < pivot a b i) -> l = n \/ l.+1 = n /\ pivot a b n = 0 ->
  let L := triangular_root l n a b in
  [/\ gram L = a%:M + const_mx b, echelon positive L & \rank L = l].

(* The ranks add, so the stack of compact roots is compact. *)
Definition orthogonal_roots_stack :=
  forall m n k l d (A : 'M[R]_(m, d)) (B : 'M_(n, d)) (K : 'M_(k, d)) (L : 'M_(l, d)),
  A *m B^T = 0 -> is_root A K -> is_root B L ->
  is_root (col_mx A B) (col_mx K L) /\ \rank (col_mx A B) = (\rank A + \rank B)%N.

Definition echelon_root_exists := forall m d (H : 'M[R]_(m, d)),
  exists L : 'M_(\rank H, d), is_root H L /\ echelon positive L.

Definition echelon_root_is_unique := forall m l d (H : 'M[R]_(m, d)) (L : 'M_(l, d)),
  is_root H L -> echelon positive L ->
  l = \rank H /\ forall K, is_root H K -> echelon positive K -> K = L.

(** Remark 1.4, Lemmas 1.5 and 1.7: reducing a hypothesis *)

(* The k rows c h theta = v become one. The rows N theta = w stay. *)
Definition proportional_rows_merge := forall k n d (c v : 'cV[R]_k) (h : 'rV_d) (N : 'M_(n, d)) w,
  let length := Num.sqrt (squared_norm c) in
  c != 0 -> consistent (col_mx (c *m h) N) (col_mx v w) ->
  same_test (col_mx (c *m h) N) (col_mx v w)
            (col_mx (length *: h) N) (col_mx (inner c v / length)%:M w).

Definition reduced_pair_exists := forall m d (H : 'M[R]_(m, d)) y,
  consistent H y -> exists (L : 'M_(\rank H, d)) z,
  [/\ is_root H L, L^T *m z = H^T *m y, squared_norm z = squared_norm y & same_test H y L z].

Definition reduced_side_iff_image_of_solution :=
  forall m d (H : 'M[R]_(m, d)) y (L : 'M_(\rank H, d)) (z : 'cV_(\rank H)) theta,
  H *m theta = y -> is_root H L -> L^T *m z = H^T *m y <-> z = L *m theta.

(* The reduced side needs no rescaling. *)
Definition reduced_side_is_unique := forall m d (H : 'M[R]_(m, d)) y (L : 'M_(\rank H, d)),
  consistent H y -> is_root H L ->
  (exists! z, L^T *m z = H^T *m y) /\
  forall z, L^T *m z = H^T *m y -> squared_norm z = squared_norm y.

(* The five claims of symats/checking/checker.py, in their order and as it computes them. *)
Definition certificate_is_sound :=
  forall m l d (H : 'M[R]_(m, d)) y (w : 'rV_l) (u : 'M_(l, d)) c theta,
  (forall i, 0 < w 0 i) -> echelon nonzero u -> u^T *m diag_mx w *m u = gram H ->
  H *m theta = y -> u *m theta = c ->
  let scale := diag_mx (map_mx Num.sqrt w) in let L := scale *m u in let z := scale *m c in
  [/\ is_root H L, \rank L = l, l = \rank H,
      forall k (K : 'M_(k, d)), is_root H K -> (l <= k)%N & same_test H y L z].

(** Remark 1.2 for any y: the projection form P theta = H⁺y, with P = H⁺H *)

Definition projection_form_keeps_solutions := forall m d (H : 'M[R]_(m, d)) y Hplus,
  consistent H y -> is_pseudoinverse H Hplus ->
  let P := Hplus *m H in gram P = P /\ same_solutions H y P (Hplus *m y).

Definition same_solutions_iff_same_projection_form :=
  forall m l d (H : 'M[R]_(m, d)) y (L : 'M_(l, d)) z Hplus Lplus,
  consistent H y -> consistent L z -> is_pseudoinverse H Hplus -> is_pseudoinverse L Lplus ->
  same_solutions H y L z <-> Hplus *m H = Lplus *m L /\ Hplus *m y = Lplus *m z.

Definition projection_ats_is_squared_distance := forall m d (H : 'M[R]_(m, d)) y Hplus x,
  consistent H y -> is_pseudoinverse H Hplus ->
  let value := ATS (Hplus *m H) (Hplus *m y) x in
  (exists theta, H *m theta = y /\ value = squared_norm (x - theta)) /\
  forall theta, H *m theta = y -> value <= squared_norm (x - theta).

(** The choice of the matrix *)

Definition uniform_iff_multiple_of_projection := forall m d (H : 'M[R]_(m, d)) Hplus c,
  is_pseudoinverse H Hplus -> 0 < c ->
  gram H *m gram H = c *: gram H <-> gram H = c *: (Hplus *m H).

Definition ats_is_bounded_by_wts := forall m d (H : 'M[R]_(m, d)) y Sigma W lambda x,
  let M := variance H Sigma in
  semidefinite Sigma -> is_pseudoinverse M W -> semidefinite (lambda%:M - M) ->
  (exists u, M *m u = H *m x - y) -> ATS H y x <= lambda * WTS H y W x.

(** Setting C: hᵀ vech V = tr V *)

Definition marks_give_trace := forall p (V : 'M[R]_p),
  size (diagonal_marks p : seq R) = size (vech V) /\
  \sum_(pair <- zip (diagonal_marks p) (vech V)) pair.1 * pair.2 = \tr V.

Definition marks_are_counted := forall p, let h : seq R := diagonal_marks p in
  [/\ (2 * size h = p * (p + 1))%N, \sum_(a <- h) a = p%:R & \sum_(a <- h) a * a = p%:R].

End Statements.
