"""How --help looks: an example for each command, and no type beside a flag."""

from typing import Any

from typer.core import TyperCommand, TyperGroup

# Each command has a file of its name in commands/. The examples use the files of a clone.
EXAMPLES = {
    "reduce": '"kron(P(2), J(q))" --latex',
    "compare": '"a = b = c" "P(3)"',
    "verify": '"[1 -1 0; 0 1 -1; 1 0 -1]" --certificate root.json',
    "theorems": '"[1 -1; 2 -2]" "[1 -1]" --y 1,2 --y 1 --only 1.2b',
    "check": "root.json",
    "assess": '"a = b = c" --estimate 1,2.5,5 --cov "[1 0 0; 0 1 0; 0 0 2]"',
    "test": '"a = b = c" --estimate 1,2.5,5 --cov "I(3)"',
    "power": '"P(3)" "control(3)" --theta 0,2,2 --cov "I(3)"',
    "anova": "tests/data/trial.csv --response score --subject id --between dose --within week",
    "audit": "--cases --format r -o cases.R",
}


def example(name: str) -> str:
    return f"Example: `symats {name} {EXAMPLES[name]}`"


def _without_flag_types(parameters: list[Any]) -> list[Any]:
    for parameter in parameters:
        if getattr(parameter, "is_flag", False):
            parameter.metavar = ""
    return parameters


class Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_flag_types(super().get_params(ctx))


class Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_flag_types(super().get_params(ctx))
