"""What variables and values were called before. Each former name must stand for one thing."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from pickwise.errors import InputError
from pickwise.formats.files import limits
from pickwise.formats.files.source import located
from pickwise.formats.files.text import quoted
from pickwise.model import Variable


def with_former_values(variable: Variable, of_values: Iterable[Iterable[object]]) -> Variable:
    """The variable with the former names that each of its values gives."""
    pairs = ((str(name), at) for at, names in enumerate(of_values) for name in names)
    return replace(variable, former_values=tuple(pairs))


def check_former_names(variables: Sequence[Variable]) -> None:
    """Refuse a former name that is in use: a link that has it could mean either."""
    owners = {variable.name: variable.name for variable in variables}
    for variable in (v for v in variables if v.former_names or v.former_values):
        with located(variable.location):
            limits.FORMER_NAMES.check(len(variable.former_names))
            for name in variable.former_names:
                _claim(name, variable.name, owners)
            of_values = {value: value for value in variable.values if variable.former_values}
            for name, position in variable.former_values:
                _claim(name, variable.values[position], of_values)


def _claim(name: str, claimant: str, owners: dict[str, str]) -> None:
    if not name.isprintable() or not name:
        raise InputError(f"a former name of {quoted(claimant)} needs to be a name on one line")
    if name in owners:
        use = "in use" if owners[name] == name else f"a former name of {quoted(owners[name])}"
        raise InputError(
            f"{quoted(claimant)} cannot be formerly {quoted(name)}, which is {use}; "
            "a link with that name could mean either"
        )
    owners[name] = claimant
