import json
import subprocess
import sys
from dataclasses import replace

import pytest
from hypothesis import given

import pickwise
from pickwise.search.reasons import redundancy
from pickwise.search.reasons.check import check_model
from tests.brute_force import solutions
from tests.random_models import models, random_model

any_model = models() | models(boolean=True)

FLAWED = """\
type
  Size {small, medium, large};
variable
  Size size;
  bool frame, lamp, spare;
rule
  frame;
  frame >> (size != small);
  lamp >> (size == large);
  lamp >> (size != medium);
"""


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


def test_a_variable_that_only_a_cost_mentions_is_used():
    model = replace(random_model(3, costs=3, boolean=True), rules=())
    assert not check_model(model)
    assert len(check_model(replace(model, costs=()))) == len(model.variables)


def test_a_constraint_may_be_redundant_but_the_feature_tree_is_not(tmp_path):
    tree = "features\n\tBike\n\t\toptional\n\t\t\tLamp\n\t\t\t\toptional\n\t\t\t\t\tDynamo\n"
    (tmp_path / "bike.uvl").write_text(tree + "constraints\n\tDynamo => Lamp\n")
    findings = check_model(pickwise.read_model(tmp_path / "bike.uvl"))
    assert [finding.location.line for finding in of_kind(findings, "redundant_rule")] == [8]


def run_check(folder, source, *flags):
    (folder / "bike.cp").write_text(source)
    command = [sys.executable, "-m", "pickwise", "check", "bike.cp", *flags]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


def test_the_command_gives_each_finding_its_file_and_line(tmp_path):
    done = run_check(tmp_path, FLAWED, "--json")
    found = [(f["kind"], f["file"], f["line"]) for f in json.loads(done.stdout)["findings"]]
    assert done.returncode == 1
    assert found == [
        ("dead_value", "bike.cp", 4),
        ("forced_value", "bike.cp", 5),
        ("redundant_rule", "bike.cp", 10),
        ("unused_variable", "bike.cp", 5),
    ]


def test_the_command_shows_the_rules_that_clash(tmp_path):
    done = run_check(tmp_path, FLAWED + "  size == small;\n")
    assert done.returncode == 1
    assert [line.split()[-1] for line in done.stdout.splitlines() if "rule:" in line] == [
        f"(bike.cp:{line})" for line in (7, 8, 11)
    ]


def test_the_command_shortens_long_lists(tmp_path):
    names = [f"part{number}" for number in range(30)]
    done = run_check(tmp_path, f"variable bool {', '.join(names)}; rule {'; '.join(names)};")
    assert "Forced values (30)" in done.stdout and "and 10 more" in done.stdout


def test_the_exit_status_tells_a_clean_model_from_an_unfinished_check(tmp_path):
    clean = "variable\n  bool a, b;\nrule\n  a;\n  a || b;\n"
    done = run_check(tmp_path, clean, "--ignore", "forced_value", "--ignore", "redundant_rule")
    assert (done.returncode, done.stdout) == (0, "bike.cp: no findings\n")
    done = run_check(tmp_path, clean, "--time-limit", "1e-9")
    assert done.returncode == 3 and "were not checked" in done.stdout


def test_the_command_keeps_to_its_memory_limit(tmp_path):
    done = run_check(tmp_path, FLAWED, "--memory-limit", "20")
    assert done.returncode == 3 and "memory limit of 20 MiB" in done.stderr


@pytest.mark.parametrize("ignore", ["forced_value", ["forced"], ["clash"]])
def test_a_kind_that_cannot_be_ignored_is_refused(ignore):
    with pytest.raises(pickwise.InputError, match="ignore takes a list"):
        check_model(random_model(3), ignore=ignore)
