from collections import defaultdict
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import pickwise
from pickwise.search.reasons import redundancy
from pickwise.search.reasons.check import check_model
from tests.support.brute_force import solutions
from tests.support.random_models import models, random_model

any_model = models() | models(boolean=True)


def products_under(model, rules):
    return solutions(replace(model, rules=tuple(rules)))


def of_kind(findings, kind):
    return [finding for finding in findings if finding.kind == kind]


def assert_minimal(rules, suffice):
    assert suffice(rules)
    assert not any(suffice([other for other in rules if other is not rule]) for rule in rules)


@given(model=models(solvable=True) | models(solvable=True, boolean=True))
def test_dead_and_forced_values_are_those_of_brute_force(model):
    findings, products = check_model(model), solutions(model)
    dead = {f.variable: f for f in of_kind(findings, "dead_value")}
    forced = {f.variable: f for f in of_kind(findings, "forced_value")}
    for index, variable in enumerate(model.variables):

        def left(rules, index=index, values=variable.values):
            return {values[product[index]] for product in products_under(model, rules)}

        alive = {variable.values[product[index]] for product in products}
        if len(alive) == len(variable.values):
            assert variable.name not in dead | forced
            continue
        is_boolean = variable.kind == "boolean"
        assert (variable.name in dead) == (not is_boolean or alive == {"false"})
        assert (variable.name in forced) == (alive == {"true"} if is_boolean else len(alive) == 1)
        for finding in filter(None, (dead.get(variable.name), forced.get(variable.name))):
            named = alive if finding.kind == "forced_value" else set(variable.values) - alive
            assert set(finding.values) == named
            assert_minimal(
                finding.rules, lambda rules, left=left, alive=alive: left(rules) == alive
            )


@pytest.mark.parametrize("probes", [redundancy.MOST_PROBES, 1])
@given(model=models(solvable=True) | models(solvable=True, boolean=True))
def test_the_redundant_rules_can_all_go_and_no_other_can(monkeypatch, probes, model):
    monkeypatch.setattr(redundancy, "MOST_PROBES", probes)
    findings = check_model(model, ignore=("dead_value", "forced_value", "unused_variable"))
    assert findings == of_kind(findings, "redundant_rule")
    redundant, products = {finding.rules[0] for finding in findings}, solutions(model)
    kept = [rule for rule in model.rules if rule not in redundant]
    assert_minimal(kept, lambda rules: products_under(model, rules) == products)


@given(model=any_model)
def test_a_model_with_no_solution_gets_a_minimal_clash(model):
    clashes = of_kind(check_model(model), "clash")
    assert len(clashes) == (0 if solutions(model) else 1)
    for clash in clashes:
        assert_minimal(clash.rules, lambda rules: not products_under(model, rules))


@given(model=any_model, marks=st.randoms(use_true_random=False))
def test_the_undetermined_hidden_variables_are_those_of_brute_force(model, marks):
    variables = tuple(replace(v, hidden=marks.random() < 0.5) for v in model.variables)
    model = replace(model, variables=variables)
    left_open = defaultdict(set)  # by a hidden variable's name and all visible values
    for product in solutions(model):
        values = [v.values[at] for v, at in zip(variables, product, strict=True)]
        visible = tuple(value for v, value in zip(variables, values, strict=True) if not v.hidden)
        for variable, value in zip(variables, values, strict=True):
            left_open[variable.name, visible].add(value)
    findings = of_kind(check_model(model, ignore=["redundant_rule"]), "undetermined_variable")
    expected = {name for (name, _), values in left_open.items() if len(values) > 1}
    assert [f.variable for f in findings] == [v.name for v in variables if v.name in expected]
    for finding in findings:
        assert len(set(finding.values)) == 2
        assert any(
            name == finding.variable and set(finding.values) <= values
            for (name, _), values in left_open.items()
        )


def test_hidden_variables_may_be_settled_through_each_other_or_only_settle_each_other(tmp_path):
    (tmp_path / "m.cp").write_text(
        "variable bool shown, copy hidden, second hidden,\n hen hidden, egg hidden;\n"
        "rule copy == shown; second == !copy; hen == egg; shown >> hen;"
    )
    model = pickwise.read_model(tmp_path / "m.cp")
    assert [(f.kind, f.variable, f.location.line) for f in check_model(model)] == [
        ("undetermined_variable", "hen", 2),
        ("undetermined_variable", "egg", 2),
    ]
    assert check_model(model, ignore=["undetermined_variable"]) == []


def test_a_variable_that_only_a_cost_mentions_is_used():
    model = replace(random_model(3, costs=3, boolean=True), rules=())
    assert not check_model(model)
    assert len(check_model(replace(model, costs=()))) == len(model.variables)


def test_a_constraint_may_be_redundant_but_the_feature_tree_is_not(tmp_path):
    tree = "features\n\tBike\n\t\toptional\n\t\t\tLamp\n\t\t\t\toptional\n\t\t\t\t\tDynamo\n"
    (tmp_path / "bike.uvl").write_text(tree + "constraints\n\tDynamo => Lamp\n")
    findings = check_model(pickwise.read_model(tmp_path / "bike.uvl"))
    assert [finding.location.line for finding in of_kind(findings, "redundant_rule")] == [8]


@pytest.mark.parametrize("ignore", ["forced_value", ["forced"], ["clash"]])
def test_a_kind_that_cannot_be_ignored_is_refused(ignore):
    with pytest.raises(pickwise.InputError, match="ignore takes a list"):
        check_model(random_model(3), ignore=ignore)
