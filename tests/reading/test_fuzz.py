"""Any text gives a Hypothesis or a SymatsError, and never another exception."""

import contextlib
import random
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from symats.core.hypothesis import Hypothesis
from symats.errors import SymatsError
from symats.reading.command_arguments import load_values
from symats.reading.hypotheses import parse

pytestmark = pytest.mark.filterwarnings(
    "ignore::symats.errors.RankWarning", "ignore::symats.errors.InputWarning"
)

FILES = sorted((Path(__file__).parents[1] / "data" / "spellings").iterdir())
SEEDS = [path.read_text(encoding="utf-8-sig") for path in FILES] + [
    'L <- rbind(sqrt(2)/2 * c(2, -1), rep(0, 2))\ncolnames(L) <- c("a", "b")\ny <- c(0, 1)',
    'matrix(c(1, 2), 1, byrow = TRUE, dimnames = list(NULL, c("a", "b"))) %*% diag(2)',
    't = Symbol("t")\nmp.dps = 30\nL = np.array([[t, mpf("1")]]).T\nnames = ["a"]',
    "L = [kron(P(2), J(1, 2)/2); zeros(1, 4)];\nnames = {'a', 'b', 'c', 'd'};",
    r"\[\begin{pmatrix} \sqrt{2}( & 1 & 2 & ) \end{pmatrix}"
    r"\begin{pmatrix} \mu_{1} \\ \text{b} \end{pmatrix} = \boldsymbol{0}\]",
    "H =\n 1.0e+03 *\n Columns 1 through 2\n 1 2\n Column 3\n 3",
    "⎡√2   ⎤\n⎢──  1⎥\n⎣2    ⎦",
    "  a    b\nr 1 0.33\ns 3 1.00",
]
VOCABULARY = r"""
    0 1 2 -1 0.5 0,5 0.333 1e3 1e400 ½ ² a b t y rhs pi NA H = == <- + - * / ^ ** ⊗ %*% @ ' " ` # %
    ( ) ( ) [ ] [ ] { } , , ; : . ... | & $ _ \ \\ √ sqrt( log( exp( c( t( rbind( cbind( matrix(
    diag( rep( list( kron( P( J( I( zeros( np.array( Matrix( nrow= NULL .T [,1] [1,] "a" names syms
    \frac \sqrt \begin{pmatrix} \end{pmatrix} \left( \right) \text{ \mu \otimes sep= 2-Jan
"""
WORDS = [*VOCABULARY.split(), " ", " ", "\n", "\n", "\t"]
OPTIONS = [
    *[{}] * 6,
    {"symbols": "t"},
    {"rationalize": True},
    {"arithmetic": "float"},
    {"header": True},
    {"header": False},
    {"decimal": ","},
    {"separator": ";"},
    {"names": "a,b,c"},
    {"rhs": "a"},
    {"y": "1 2"},
]


def survive(text, **options):
    with contextlib.suppress(SymatsError):
        load_values(text + "\n", **options)
    try:
        h = parse(text, **options)
    except SymatsError as error:
        assert str(error)
        return False
    assert isinstance(h, Hypothesis)
    return True


def soup(rng):
    return "".join(rng.choices(WORDS, k=rng.randint(1, 10)))


def mutant(rng):
    text = rng.choice(SEEDS)
    for _ in range(rng.randint(1, 3)):
        start = rng.randrange(len(text) + 1)
        end = start + rng.choice([0, 0, 1, 1, 2, 5, 20])
        text = text[:start] + rng.choice(["", rng.choice(WORDS)]) + text[end:]
    return text


@settings(derandomize=True, deadline=None, max_examples=300)
@given(st.text(max_size=40))
def test_arbitrary_text(text):
    survive(text)


@pytest.mark.parametrize("make", [soup, mutant])
def test_token_soups_and_mutated_spellings(make):
    rng = random.Random(0)
    outcomes = {survive(make(rng), **rng.choice(OPTIONS)) for _ in range(2500)}
    assert outcomes == {True, False}
