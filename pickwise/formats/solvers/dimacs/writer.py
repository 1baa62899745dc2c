"""Writes a model as DIMACS CNF with the same number of solutions."""

from collections.abc import Iterator

from pickwise.errors import UnsupportedError
from pickwise.logic.circuit import TRUE
from pickwise.logic.encode import ClauseEncoding, encode
from pickwise.model import Model


def write_dimacs(model: Model) -> str:
    """The model's clauses as text. Unnamed variables are helpers that follow from the others."""
    encoding = encode(model)
    clauses, count = list(encoding.cnf()), encoding.variable_count
    names: dict[int, str] = {}
    for name, literal in _named_literals(model, encoding):
        if literal != TRUE and literal > 0:
            names[literal] = name
        else:  # the value has no variable of its own, so it gets one
            names[count := count + 1] = name
            clauses += [[count]] if literal == TRUE else [[-count, literal], [count, -literal]]
    _check_names(list(names.values()))
    lines = [f"c {number} {name}" for number, name in sorted(names.items())]
    lines.append(f"p cnf {count} {len(clauses)}")
    lines += (" ".join(map(str, (*clause, 0))) for clause in clauses)
    return "\n".join(lines) + "\n"


def _named_literals(model: Model, encoding: ClauseEncoding) -> Iterator[tuple[str, int]]:
    for variable, literals in zip(model.variables, encoding.values, strict=True):
        if variable.kind == "boolean":
            yield variable.name, literals[1]
        else:
            names = (f"{variable.name}={value}" for value in variable.values)
            yield from zip(names, literals, strict=True)


def _check_names(names: list[str]) -> None:
    seen = set()
    for name in names:
        if name in seen or name != name.strip():
            cause = "is used twice" if name in seen else "starts or ends with a space"
            raise UnsupportedError(f"DIMACS would lose the name {name[:60]!r}, which {cause}")
        seen.add(name)
