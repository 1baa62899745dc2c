import pytest

from pickwise.errors import InputError
from pickwise.formats import read_model
from tests.support import brute_force

FAULTY = ("faulty/", "dotinfeaturename", "Horcas2026")
ENDLESS = "is a free string", "is unbounded", "endlessly many", "any number of times"


def test_each_file_of_the_uvl_suite_is_read_or_refused_for_a_reason(real_models):
    paths = sorted((real_models / "uvl-suite").rglob("*.uvl"))
    assert paths
    for path in paths:
        is_faulty = any(mark in path.as_posix() for mark in FAULTY)
        try:
            read_model(path)
        except InputError as error:
            assert error.location.line
            assert is_faulty or any(reason in error.message for reason in ENDLESS), error
        else:
            assert not is_faulty, path


@pytest.mark.parametrize(
    ("name", "count"),
    [
        ("arithmetic_level/expressions", 1),
        ("arithmetic_level/aggregate_functions/aggregate", 3),
        ("arithmetic_level/aggregate_functions/aggregateFunctions02", 4),
        ("arithmetic_level/feature_cardinality/fm22_fc", 2 * (3 + 9) - (2 + 4) + 1),
        ("boolean_level/cardinality", 4),
        ("composition/Pizzas-imports/Pizzas", 7 * 2 * 3),
        ("composition/nested_main", 1 + 4 * 5),
        ("lexing/legalnumbers", 0),
    ],
)
def test_counts_in_the_uvl_suite(real_models, name, count):
    assert len(brute_force.solutions(read_model(real_models / f"uvl-suite/{name}.uvl"))) == count


def test_both_versions_of_xcsp_give_the_same_tables(real_models):
    sizes = [
        sorted(
            len(rule.condition.rows) for rule in read_model(real_models / "renault" / name).rules
        )
        for name in ("medium.xml", "medium-xcsp3.xml")
    ]
    assert sizes[0] == sizes[1]


def test_the_pc_shop_has_its_price_sections_and_choices(real_models):
    model = read_model(real_models / "features/pc-richmond.featureide.xml")
    assert [(cost.name, cost.unit) for cost in model.costs] == [("Price", "€")]
    chip = model.variables[model.index_of("G4560 Kaby Lake")]
    assert (chip.section, chip.parent, chip.group) == ("Processor", *["Intel Pentium"] * 2)
