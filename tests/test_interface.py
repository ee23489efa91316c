"""The public names, signatures, options and JSON keys are those pinned in interface.txt."""

import dataclasses
import inspect
import json
from pathlib import Path

import typer.main

import symats
from symats.cli import application

DATA = Path(__file__).parent / "data"
H1, H2 = "[1 -1 0; 0 1 -1; 1 0 -1]", "[1 -1 0; 0 1 -1]"
DESIGN = {"response": "score", "subject": "id", "between": "dose", "within": "week"}
COMMANDS = {
    "reduce": [H1, "--savings"],
    "compare": [H1, H2, "--alpha", "0.05"],
    "verify": [H1],
    "theorems": [H1, H2],
    "check": [DATA / "certificate-1.json"],
    "test": [H1, "--estimate", "1,2,4", "--cov", "I(3)"],
    "assess": [H2, "--estimate", "1,2,4", "--cov", "I(3)"],
    "power": [H1, "--theta", "1,2,4", "--cov", "I(3)"],
    "anova": [DATA / "trial.csv", "--response", "score", "--subject", "id", "--within", "week"],
    "audit": ["--cases"],
}


def signature(function):
    parameters = inspect.signature(function).parameters.values()
    return inspect.Signature([each.replace(annotation=each.empty) for each in parameters])


def python_lines():
    for name in symats.__all__:
        value = getattr(symats, name)
        if not isinstance(value, type) or name in ("Hypothesis", "WeightedChiSquare"):
            yield f"{name}{signature(value)}"
        elif issubclass(value, Exception):
            yield f"{name} < {value.__base__.__name__}"
        else:  # functions make these, so their constructors are private
            yield f"class {name}"
    comparison = symats.compare(symats.parse(H1), symats.parse(H2))
    verification = symats.verify([[1]])
    analysis = symats.anova(DATA / "trial.csv", **DESIGN)
    searches = symats.invariance(lambda H, y, x, cov: H.rows, cases=5)
    audit = symats.audit(lambda H: H, "root")
    results = {
        "falsify()": searches["root"],
        "falsify().counterexample": symats.falsify(lambda *_: False).counterexample,
        "invariance()": searches,
        "edge_cases()[]": symats.edge_cases()[0],
        "audit()": audit,
        "audit().rows[]": audit.rows[0],
        "Hypothesis": symats.Hypothesis([[1]]),
        "WeightedChiSquare": symats.WeightedChiSquare([1]),
        "kron()": symats.kron([[1]]),
        "compare()": comparison,
        "compare().witness": comparison.witness,
        "compare().conditions": comparison.conditions,
        "verify()": verification,
        "verify().checks[]": verification.checks[0],
        "verify().agreement[]": verification.agreement[0],
        "theorems()": symats.theorems([[1]]),
        "theorems()[]": symats.theorems([[1]])["WTS"],
        "ats_test()": symats.ats_test([[1]], [1], [[1]]),
        "anova()": analysis,
        "anova()[]": analysis["dose"],
        "anova().cells[]": analysis.cells[0],
        "anova().contrasts()": analysis.contrasts("dose"),
        "anova().contrasts()[]": analysis.contrasts("dose")[0],
        "assess()": symats.assess([[1, -1, 0], [0, 1, -1]], [1, 2, 4], symats.identity(3)),
        "compare().provisos[]": symats.compare(symats.parse("P(a)"), symats.parse("I(a)")).provisos[
            0
        ],
        "sample_test()": symats.sample_test([[1]], [1.0, 2.0, 4.0]),
    }
    for owner, result in results.items():
        for name in (name for name in dir(result) if not name.startswith("_")):
            member = getattr(result, name)
            yield f"{owner}.{name}{signature(member) if inspect.ismethod(member) else ''}"
        assert owner == "Hypothesis" or dataclasses.is_dataclass(result)


def keys(value, path):
    if isinstance(value, list) and value:
        yield from keys(value[0], f"{path}[]")
    for key, inner in value.items() if isinstance(value, dict) else ():
        yield f"{path}.{key}"
        yield from keys(inner, f"{path}.{key}")


def command_lines(run):
    for name, command in typer.main.get_command(application()).commands.items():
        flags = [flag for each in command.params for flag in (*each.opts, *each.secondary_opts)]
        yield from (f"symats {name} {flag}" for flag in flags if flag.startswith("-"))
        yield from keys(json.loads(run(name, *COMMANDS[name], "--json").out), f"json {name}")


def test_the_interface_is_the_pinned_one(run):
    pinned = (DATA / "interface.txt").read_text(encoding="utf-8").splitlines()
    assert {*python_lines(), *command_lines(run)} == set(pinned)
