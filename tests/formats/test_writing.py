import random
from dataclasses import replace

import pickwise_examples
import pytest
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from pysat.solvers import Solver

from pickwise.cli.convert import command
from pickwise.errors import InputError, LimitError, UnsupportedError
from pickwise.formats import read_model, write_model
from pickwise.formats.cp.writer import write_cp
from pickwise.formats.cp.xml_writer import write_clab_xml
from pickwise.formats.json.writer import write_json
from pickwise.formats.solvers.dimacs.writer import write_dimacs
from pickwise.model import Expr, Model, Op, Rule, Variable
from pickwise.model import expressions as ex
from tests.formats import samples
from tests.formats.support import meaning, products, read
from tests.support import random_models

AWKWARD = [
    "rule",
    "cost",
    "if",
    "true",
    "12",
    "-1",
    "1.5",
    'a "b"',
    "<&>",
    "a;b",
    "//",
    "*",
    "é",
    "x",
]


def with_awkward_names(model, seed):
    rng = random.Random(seed)
    names = rng.sample(AWKWARD, len(model.variables))
    variables = tuple(
        replace(v, name=name, values=tuple(rng.sample(AWKWARD, len(v.values))))
        if v.kind == "enumeration"
        else replace(v, name=name)
        for v, name in zip(model.variables, names, strict=True)
    )
    return replace(model, variables=variables)


@pytest.mark.parametrize(("write", "costs"), [(write_cp, 2), (write_json, 2), (write_clab_xml, 0)])
@given(seed=st.integers(0, 2**32))
def test_writing_and_reading_keeps_solutions_names_and_costs(write, costs, seed):
    model = with_awkward_names(random_models.random_model(seed, costs=costs), seed)
    assert meaning(read(write(model))) == meaning(model)


@given(st.one_of(random_models.models(), random_models.models(boolean=True)))
def test_dimacs_keeps_each_solution_exactly_once(model):
    written = read(write_dimacs(model))
    clauses = [
        [(atom.number + 1) * (1 if 1 in atom.positions else -1) for atom in rule.condition.args]
        for rule in written.rules
    ]
    count = len(written.variables)
    with Solver(name="minisat22") as solver:
        for clause in (*clauses, [count + 1]):
            solver.add_clause(clause)
        found = [
            {v.name for v, literal in zip(written.variables, each, strict=False) if literal > 0}
            for each in solver.enum_models()
        ]

    def value(variable, true_names):
        if variable.kind == "boolean":
            return str(variable.name in true_names).lower()
        (chosen,) = (x for x in variable.values if f"{variable.name}={x}" in true_names)
        return chosen

    rows = [tuple(value(v, names) for v in model.variables) for names in found]
    assert sorted(rows) == sorted(products(model))


@pytest.mark.parametrize("write", [write_cp, write_json, write_clab_xml])
@pytest.mark.parametrize("sample", samples.MODELS)
def test_every_format_converts(sample, write):
    model = read(samples.MODELS[sample])
    kept = replace(model, costs=()) if write is write_clab_xml else model
    assert meaning(read(write(kept))) == meaning(kept)


@pytest.mark.parametrize("write", [write_cp, write_json])
def test_cp_and_json_keep_what_the_buyer_sees(write):
    def shown(model):
        return (
            model.display,
            [replace(variable, location=None) for variable in model.variables],
            [(rule.name, rule.message) for rule in model.rules],
            [(c.label, c.unit, [term.label for term in c.conditional]) for c in model.costs],
        )

    for model in (*map(read_model, pickwise_examples.paths()), read(samples.FEATUREIDE)):
        assert shown(read(write(model))) == shown(model)


@pytest.mark.parametrize("write", [write_cp, write_clab_xml])
def test_deep_rules_are_written_and_shared_ones_cannot_explode(write):
    deep = doubled = ex.literal(0)
    for _ in range(3000):
        deep = ex.any_of((ex.literal(0), ex.negation(ex.negation(deep))))
        doubled = Expr(Op.ADD, (doubled, doubled))
    assert products(read(write(Model((Variable("a"),), (Rule(deep),))))) == {("true",)}
    with pytest.raises(LimitError):
        write(Model((Variable("a"),), (Rule(doubled),)))


@pytest.mark.parametrize("name", ["out.xml", "out.cnf"])
def test_a_format_without_costs_refuses_and_leaves_the_old_file(tmp_path, name):
    (target := tmp_path / name).write_text("before")
    with pytest.raises(UnsupportedError, match="'price' would be lost"):
        write_model(read(samples.CP), target)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["before"]


def test_the_suffix_tells_the_format(tmp_path):
    model = read(samples.CP)
    assert write_model(model, tmp_path / "out.json.gz") == []
    assert (tmp_path / "out.json.gz").read_bytes().startswith(b"\x1f\x8b")
    assert meaning(read_model(tmp_path / "out.json.gz")) == meaning(model)
    with pytest.raises(InputError, match="cannot tell a format"):
        write_model(model, tmp_path / "out.uvl")


def test_the_command(tmp_path):
    (source := tmp_path / "cup.cp").write_text(samples.CP, encoding="utf-8")

    def convert(*options):
        return CliRunner().invoke(command, [str(source), *map(str, options)])

    result = convert("-o", tmp_path / "out", "--to", "xml", "--drop-costs")
    assert "no place for: labels" in result.stderr
    assert products(read_model(tmp_path / "out")) == products(read(samples.CP))
    assert "would replace an input" in convert("-o", source).stderr


def test_a_name_that_reading_would_change_is_not_written(tmp_path):
    model = read('{"variables": [{"name": "cafe\\u0301"}]}')
    with pytest.raises(UnsupportedError, match="accents composed"):
        write_model(model, tmp_path / "model.cp")
