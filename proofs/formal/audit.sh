#!/bin/sh
# Run by make, with the compiled sources as arguments. Fails unless
#   - no source declares an axiom or admits a proof, whether or not a theorem uses it,
#   - each statement NAME of Statements.v has a proof NAME_holds of exactly that statement,
#   - each proof NAME_holds has its statement,
#   - each statement with premises has an instance NAME_applies that meets them,
#   - a statement ends in an equivalence if and only if its name has "iff", and
#   - Coq finds that the proofs rest on no assumption, in a library either.
set -eu

fail() {
    echo "The audit failed: $1" >&2
    exit 1
}

# The file that proves the first argument, among the others.
home_of() {
    wanted=$1
    shift
    for source in "$@"; do
        if grep -qE "^(prf|def) .* $wanted$" "${source%.v}.glob"; then echo "${source%.v}"; fi
    done
}

if grep -nwE 'Admitted|Admit|admit|give_up|Axioms?|Parameters?|Conjectures?|Declare' "$@" >&2; then
    fail "the lines above assume something. Prove it instead."
fi

# Coq's own index of the file lists the definitions, however they are laid out.
statements=$(awk '/^sec / && $4 == "Statements" { on = 1 }
    on && /^(def|prf|ind|rec) / { print $4 }' Statements.glob)
[ -n "$statements" ] || fail "Statements.v has nothing in a section named Statements."

for source in "$@"; do
    for name in $(sed -n 's/^prf .* \(.*\)_holds$/\1/p' "${source%.v}.glob"); do
        echo "$statements" | grep -qx "$name" || fail "$source proves $name, which is not stated."
    done
done

{
    # No file of proofs is imported, so none can change what a name means here.
    echo 'From Symats Require Import Statements Premises.'
    for source in "$@"; do echo "From Symats Require ${source%.v}."; done
    echo 'Ltac is_equivalence := intros; lazymatch goal with |- _ <-> _ => idtac end.'
    for name in $statements; do
        case $name in
            *_iff_*) shape="first [is_equivalence | fail 1 \"$name lacks a direction\"]" ;;
            *) shape="tryif is_equivalence then fail \"$name needs iff in its name\" else idtac" ;;
        esac
        echo "Goal forall R, Symats.Statements.$name R. unfold $name. $shape. Abort."
        instance=$(home_of "${name}_applies" "$@")
        [ -z "$instance" ] && proof="exact I" || proof="exact (@Symats.$instance.${name}_applies R)"
        echo "Lemma applies_$name R : premises_of (Symats.Statements.$name R)."
        echo "Proof. first [$proof | fail 1 \"no instance meets the premises of $name\"]. Qed."
    done
    echo 'Definition everything := (tt'
    for name in $statements; do
        home=$(home_of "${name}_holds" "$@")
        [ -n "$home" ] || fail "no file proves ${name}_holds."
        echo "  , (@Symats.$home.${name}_holds : forall R, Symats.Statements.$name R), applies_$name"
    done
    echo ').'
    echo 'Print Assumptions everything.'
} > Audit.v

$COQC Audit.v > Audit.log || fail "a statement and its proof do not match. See the error above."
[ "$(cat Audit.log)" = "Closed under the global context" ] || fail "$(cat Audit.log)"

printf 'proved  %s\n' $statements
echo "$(echo "$statements" | grep -c .) theorems are proved, with no axiom."
