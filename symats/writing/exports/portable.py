"""Exact values and their symbols, spelled so that R, Python and MATLAB read them."""

import keyword
import re
from itertools import count
from typing import Any

from symats.arithmetic import Array
from symats.arithmetic.scalars import to_float
from symats.core.inputs.names import spelled
from symats.errors import InputError
from symats.writing.plain.numbers import number_text

_FUNCTIONS = {"sin", "cos", "tan", "exp", "log", "Abs"}
# What the exports themselves assign or call, and words that no export takes as an identifier.
_TAKEN = """L y names c rbind colnames sqrt abs pi Matrix Rational Symbol syms real end function
    repeat next TRUE FALSE NULL NA Inf NaN case catch switch otherwise elseif"""
_RESERVED = {*_FUNCTIONS, *keyword.kwlist, *_TAKEN.split()}
_RESERVED_ALSO = {
    "r": "NA_integer_ NA_real_ NA_character_ NA_complex_",
    # Octave's iskeyword(), which includes MATLAB's; then what syms calls, or takes for an option.
    "matlab": """classdef do end_try_catch end_unwind_protect endarguments endclassdef
        endenumeration endevents endfor endfunction endif endmethods endparfor endproperties
        endspmd endswitch endwhile parfor persistent spmd until unwind_protect
        unwind_protect_cleanup sym clear matrix unreal positive negative nonnegative nonpositive
        nonzero integer rational even odd finite complex imaginary prime""",
    # These would read back as the right side.
    "python": "rhs y_tilde ytilde",
}
_LONGEST_MATLAB_NAME = 63
_LARGEST_EXACT_DOUBLE = 2**53


def with_safe_symbols(
    entries: Array, language: str, taken: str = ""
) -> tuple[Array, dict[str, str]]:
    """The entries with identifiers for their symbols, and the name that each stands for."""
    import sympy

    from symats.arithmetic.arrays import entrywise

    found = {
        atom
        for value in entries.flat
        if not value.is_Rational
        for atom in value.atoms(sympy.Symbol, sympy.Function)
    }
    for atom in found:
        if not atom.is_Symbol and type(atom).__name__ not in _FUNCTIONS:
            raise InputError(f"The function {type(atom).__name__} cannot be exported. Use LaTeX.")
    names: dict[str, str] = {}
    renamed = {}
    reserved = _RESERVED | set(_RESERVED_ALSO.get(language, "").split()) | set(taken.split())
    for symbol in sorted((atom for atom in found if atom.is_Symbol), key=str):
        identifier = "".join(map(spelled, symbol.name))
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*", identifier):
            identifier = "symbol"
        while identifier in reserved or identifier in names:
            identifier += "_"
        if language == "matlab" and len(identifier) > _LONGEST_MATLAB_NAME:
            identifier = next(f"symbol{n}" for n in count(len(names)) if f"symbol{n}" not in names)
        names[identifier], renamed[symbol] = symbol.name, sympy.Symbol(identifier, real=True)
    return (
        entrywise(lambda value: value.xreplace(renamed), entries) if renamed else entries
    ), names


def _portable(value: Any) -> Any:
    """The value without what only SymPy knows by name, such as GoldenRatio or Max."""
    import sympy

    for part in sympy.preorder_traversal(value):
        is_arithmetic = part.is_Atom or part.is_Add or part.is_Mul or part.is_Pow
        if not is_arithmetic and type(part).__name__ not in _FUNCTIONS:
            raise InputError(f"The function {type(part).__name__} cannot be exported. Use LaTeX.")
    constants = value.atoms(sympy.NumberSymbol) - {sympy.pi, sympy.E}
    return value.xreplace({c: sympy.Rational(repr(float(c))) for c in constants})


def as_double(value: Any) -> str:
    """R and MATLAB evaluate a formula exactly only while its integers fit into a double."""
    text = number_text(value if value.is_Rational else _portable(value))
    too_long = any(
        len(run) > 16 or int(run) > _LARGEST_EXACT_DOUBLE for run in re.findall(r"\d+", text)
    )
    if too_long and not value.free_symbols:
        return repr(to_float(value))
    return text.replace("**", "^").replace("Abs(", "abs(")


def as_sympy(value: Any) -> str:
    """Python would divide two ints as floats."""
    return re.sub(r"(?<![\w*/.])(\d+)/(\d+)(?![\d*])", r"Rational(\1, \2)", number_text(value))
