(* The closed forms for general sizes: the triangular root, and stacks of orthogonal roots. *)
From Symats Require Import InnerProduct Echelon.

Section Triangular.
Variables (R : rcfType) (a b : R).
Let c := pivot a b.
Let weight i := a / (c i * c i.+1).
Let entry (i j : nat) := if i == j then c i.+1 else if (i < j)%N then b else 0.

Lemma pivotS i : c i.+1 = c i + b.
Proof. by rewrite /c /pivot mulrSr mulrDl mul1r addrA. Qed.

Lemma weight_above i : c i != 0 -> c i.+1 != 0 ->
  weight i * (b * b) = a * b / c i - a * b / c i.+1.
Proof.
move=> x y; rewrite -mulrBr -[(c i)^-1]mul1r -[(c i.+1)^-1]mul1r -mulNr addf_div //.
have step : c i.+1 - c i = b by rewrite pivotS addrC addKr.
by rewrite mul1r mulN1r step /weight mulrAC !mulrA.
Qed.

Lemma weight_on i t : c i.+1 != 0 -> weight i * (c i.+1 * t) = a * t / c i.
Proof. by move=> y; rewrite /weight invfM !mulrA divfK // mulrAC. Qed.

Lemma last_pivot i : c i != 0 -> a * c i.+1 / c i = a + a * b / c i.
Proof. by move=> x; rewrite pivotS mulrDr mulrDl mulfK. Qed.

(* What the first m rows leave of entry (j, k) of aI + bJ. *)
Let rest m (j k : nat) := if (m <= j)%N then a *+ (j == k) + a * b / c m else 0.

Lemma first_rows m j k : (j <= k)%N -> (forall i, (i <= m)%N -> c i != 0) ->
  \sum_(i < m) weight i * (entry i j * entry i k) + rest m j k = a *+ (j == k) + b.
Proof.
move=> order; elim: m => [|m IH] regular.
  have := regular 0%N isT; rewrite big_ord0 add0r /rest leq0n /c /pivot mul0r addr0 => x.
  by rewrite [a * b]mulrC mulfK.
have x := regular m (leqnSn m); have y := regular m.+1 (leqnn _).
rewrite -IH => [|i /leqW/regular//]; rewrite big_ord_recr /= -addrA; congr (_ + _).
rewrite /rest /entry; case: (ltngtP m j) => [above|below|same].
- have before := leq_trans above order.
  by rewrite (ltn_eqF before) before weight_above // addrCA subrK.
- by rewrite mul0r mulr0 addr0.
- rewrite -same in order *; rewrite addr0 weight_on //.
  by move: order; case: (ltngtP m k) => // _ _; rewrite ?mulr0n ?add0r ?last_pivot.
Qed.

Lemma triangular_gram l n : (forall i, (i <= l)%N -> 0 < c i) ->
  l = n \/ l.+1 = n /\ c n = 0 -> gram (triangular_root l n a b) = a%:M + const_mx b.
Proof.
move=> pos size; have regular i (small : (i <= l)%N) : c i != 0 by rewrite gt_eqF ?pos.
have a_pos : 0 < a by have := pos 0%N isT; rewrite /c /pivot mul0r addr0.
apply/matrixP => j k; rewrite gram_entry !mxE.
wlog order : j k / (j <= k)%N => [sorted|].
  case/orP: (leq_total j k) => /sorted//; rewrite eq_sym => <-.
  by apply: eq_bigr => i _; rewrite mulrC.
rewrite -[RHS](first_rows order regular).
have -> : rest l j k = 0.
  rewrite /rest; case: ifP => // late; case: size => [same|[next zero]].
    by move: late; rewrite same leqNgt ltn_ord.
  have early : (k <= l)%N by rewrite -ltnS next.
  rewrite eqn_leq order (leq_trans early late) mulr1n -last_pivot ?regular //.
  by rewrite next zero mulr0 mul0r.
rewrite addr0; apply: eq_bigr => i _; rewrite !mxE mulrACA -expr2 sqr_sqrtr //.
by rewrite ltW // divr_gt0 // mulr_gt0 // pos // ltnW.
Qed.

Lemma triangular_echelon l n : (forall i, (i <= l)%N -> 0 < c i) -> (l <= n)%N ->
  echelon positive (triangular_root l n a b).
Proof.
move=> pos short; have a_pos : 0 < a by have := pos 0%N isT; rewrite /c /pivot mul0r addr0.
exists (widen_ord short); split=> // [i j /= early|i]; rewrite mxE.
  by rewrite (gtn_eqF early) ltnNge (ltnW early) mulr0.
by rewrite /= eqxx /positive mulr_gt0 ?pos // sqrtr_gt0 divr_gt0 // mulr_gt0 // pos // ltnW.
Qed.

End Triangular.

Section ClosedForms.
Variable R : rcfType.

Theorem triangular_root_is_compact_holds : triangular_root_is_compact R.
Proof.
move=> l n a b pos size L; have short : (l <= n)%N by case: size => [->|[<- _]].
have form := triangular_echelon pos short; split=> //; first exact: triangular_gram.
by apply: echelon_rank form; rewrite /positive ltxx.
Qed.

Theorem orthogonal_roots_stack_holds : orthogonal_roots_stack R.
Proof.
move=> m n k l d A B K L orthogonal root_A root_B.
have root : is_root (col_mx A B) (col_mx K L) by rewrite /is_root !gram_stack root_A root_B.
split=> //; rewrite -addsmxE mxrank_disjoint_sum //.
have /submxP[X left] := capmxSl A B; have /submxP[Y right] := capmxSr A B.
apply: trmx_inj; rewrite trmx0 -[LHS]mulmx1; apply: gram_kernel.
rewrite mulmx1 /gram trmxK {1}left right trmx_mul mulmxA -(mulmxA X) orthogonal.
by rewrite mulmx0 mul0mx.
Qed.

End ClosedForms.
