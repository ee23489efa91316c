#!/bin/sh
# Negative controls: the audit must accept a sound miniature of this folder, and must reject it,
# for the right reason, after each kind of damage. The miniature loads no library, so it is quick.
set -eu

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
cp Makefile audit.sh Premises.v "$folder"
cd "$folder"

# Arguments: what is tried, the output expected, and sed scripts for statements and proofs.
control() {
    rm -f Statements.vo Theorems.vo
    sed "$3" > Statements.v <<'COQ'
Definition rcfType := Type.
Section Statements.
Variable R : rcfType.
Definition equal_iff_equal := forall a b : R, a = b <-> b = a.
Definition reflexive := forall a : R, a = a.
End Statements.
COQ
    sed "$4" > Theorems.v <<'COQ'
From Symats Require Import Statements.
Theorem equal_iff_equal_holds R : equal_iff_equal R. Proof. intros a b; split; auto. Qed.
Theorem reflexive_holds R : reflexive R. Proof. intros a; auto. Qed.
COQ
    if make audit > output 2>&1; then verdict=accepted; else verdict=rejected; fi
    if ! echo "$verdict $(tr '\n' ' ' < output)" | grep -q "^$2"; then
        cat output >&2
        echo "The audit is broken: $1 was $verdict, and the output does not match '$2'." >&2
        exit 1
    fi
    echo "$verdict  $1"
}

control "a sound development" "accepted.*2 theorems" "" ""
control "an admitted proof" "rejected.*assume something" "" 's/intros a; auto. Qed/Admitted/'
control "an unused axiom" "rejected.*assume something" "" '1s/$/ Axiom absurd : False./'
control "a hypothesis outside a section" "rejected.*local-declaration" \
    "" '1s/$/ Hypothesis absurd : False./'
control "an axiom from a library" "rejected.*classic" \
    "" '1s/$/ Require Import Classical_Prop./; s/intros a; auto/intros a; apply NNPP; auto/'
control "a deleted proof" "rejected.*reflexive_holds" "" '/reflexive/d'
control "a deleted statement" "rejected.*not stated" \
    '/reflexive/d' 's/: reflexive R/: forall a : R, a = a/'
control "a proof with an extra premise" "rejected.*do not match" \
    "" 's/reflexive_holds R/& (absurd : False)/'
control "an impossible premise in statement and proof" "rejected.*no instance meets" \
    's/forall a : R, a = a/forall a : R, a <> a -> a = a/' ""
control "the same, with an instance of something else" "rejected.*no instance meets" \
    's/forall a : R, a = a/forall a : R, a <> a -> a = a/' '$s/$/ Example reflexive_applies (R : Type) := I./'
control "a premise with its instance" "accepted.*2 theorems" \
    's/forall a : R, a = a/0 = 0 -> &/' \
    '$s/$/ Example reflexive_applies (R : Type) : exists _ : 0 = 0, True := ex_intro _ eq_refl I./'
control "a direction deleted from statement and proof" "rejected.*lacks a direction" \
    's/<->/->/' 's/split; //'
control "a recursion that does not end" "rejected.*assumed to be guarded" "" \
    '1s/$/ Unset Guard Checking. Fixpoint loop (n : nat) : False := loop n. Set Guard Checking./
     s/intros a; auto/destruct (loop 0)/'
control "a type that is not positive" "rejected.*assumed to be positive" "" \
    '1s/$/ Unset Positivity Checking. Inductive bad := wrap (f : bad -> False)./
     s/intros a; auto/pose (kept := wrap); intros a; auto/'
control "unchecked universes" "rejected.*unsafe hierarchy" "" '1s/$/ Unset Universe Checking./'
control "proofs for no field at all" "rejected.*do not match" "" \
    '1s/$/ Record rcfType := { sort :> Type; absurd : False }./; s/_holds R/_holds (R : rcfType)/
     s/intros a; auto/destruct (absurd R)/'
