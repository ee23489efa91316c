"""How --help looks: an example for each command, and no type beside a flag."""

from typing import Any

from typer.core import TyperCommand, TyperGroup

# Each command has a file of its name in commands/.
EXAMPLES = {
    "reduce": '"kron(P(2), J(q))" --latex',
    "compare": '"a = b = c" "P(3)"',
    "verify": '"[1 -1 0; 0 1 -1; 1 0 -1]" --certificate root.json',
    "theorems": '"[1 -1; 2 -2]" "[1 -1]" --y 1,2 --y 1 --only 1.2b',
    "check": "root.json",
    "assess": '"a = b = c" --estimate 1,2.5,5 --cov "[1 0 0; 0 1 0; 0 0 2]"',
    "test": '"a = b = c" --estimate 1,2.5,5 --cov "I(3)"',
    "power": '"P(3)" "control(3)" --theta 0,2,2 --cov "I(3)"',
    "anova": '"dose w1 w2; low 1 2; low 2 4; low 3 3; low 2 5; high 4 6; high 5 9; high 7 7; '
    'high 6 9" --response w1,w2 --between dose --within week',
    "audit": "--cases --format r -o cases.R",
}


def example(name: str) -> str:
    before = f", after `symats verify {EXAMPLES['verify']}`" if name == "check" else ""
    return f"Example: `symats {name} {EXAMPLES[name]}`{before}"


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
