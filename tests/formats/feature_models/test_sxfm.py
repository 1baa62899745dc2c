import itertools
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.formats.samples import SXFM
from tests.formats.support import meaning, read, refusal, selections


def sxfm(tree, constraints=""):
    """`tree` has a line between slashes, and a tab for each leading dot."""
    lines = ("\t" * (len(x) - len(x.lstrip("."))) + x.lstrip(".") for x in tree.split("/"))
    tree = "<feature_tree>\n{}\n</feature_tree>".format("\n".join(lines))
    return (
        f'<feature_model name="M">{tree}<constraints>\n{constraints}</constraints></feature_model>'
    )


@given(seed=st.integers(0, 2**32))
def test_random_trees_against_their_definition(seed):
    rng, names, lines, demands = random.Random(seed), [], [], []

    def grow(kind, depth):
        names.append(name := f"F{len(names)}")
        lines.append(f"{'.' * depth}:{kind} {name} (_{name})")
        while len(names) < 7 and rng.random() < (0.5 if depth else 0.9):
            if (inner := rng.choice("mogg")) == "g":
                least, most = rng.choice([(1, 1), (1, "*"), (0, 1), (2, 3), (0, "*")])
                lines.append(f"{'.' * (depth + 1)}:g [{least},{most}]")
                members = [grow("", depth + 2) for _ in range(rng.randint(1, 2) + (not depth))]
            else:
                least, most, members = inner == "m", 1, [grow(inner, depth + 1)]
            demands.append((name, set(members), range(least, 9 if most == "*" else most + 1)))
        return name

    grow("r", 0)
    clause = {name: rng.random() < 0.5 for name in rng.choices(names, k=3)}
    text = " or ".join(f"{'' if sign else '~'}_{name}" for name, sign in clause.items())
    subsets = ({"F0", *s} for n in range(len(names)) for s in itertools.combinations(names[1:], n))
    expected = {
        frozenset(s)
        for s in subsets
        if all(len(s & below) in (sizes if top in s else [0]) for top, below, sizes in demands)
        and any((name in s) == sign for name, sign in clause.items())
    }
    found = selections(read(sxfm("/".join(lines), f"c1:{text}")))
    assert {frozenset(each.split()) for each in found} == expected


def test_what_a_buyer_sees():
    model = read(SXFM)
    assert (model.display.label, model.display.description) == ("Tents", "For two.")
    assert [(v.name, v.display.label, v.section, v.group) for v in model.variables] == [
        ("Tent", "", "Tent", ""),
        ("Poles (légers)", "", "Poles (légers)", ""),
        ("Steel (_r_1_2_3)", "Steel", "Poles (légers)", "Poles (légers)"),
        ("Carbon fibre", "", "Poles (légers)", "Poles (légers)"),
        ("Pegs", "", "Pegs", ""),
        ("Steel (_r_5_6)", "Steel", "Pegs", ""),
    ]
    rule = model.rules[-1]
    assert (rule.name, rule.text, rule.location.line) == ("", "!Carbon fibre | Pegs", 14)


def test_spaces_may_indent():
    assert meaning(read(SXFM.replace("\t", "    ").replace("\n", "\n  "))) == meaning(read(SXFM))


def test_an_id_that_repeats_means_its_first_feature_with_a_warning(caplog):
    model = read(sxfm(":r R/.:o A (a)/.:o A (a)/.:o (b)", "c1: a\nc2: ~b OR ~ R"))
    assert selections(model) == {"R A (line 3)", "R A (line 3) A (line 4)"}
    assert "it means the one on line 3" in caplog.text


@pytest.mark.parametrize(
    ("tree", "constraints", "message"),
    [
        ("", "", "needs a root"),
        (":m A", "", ":2: a model has one root"),
        (":r A/:o B", "", ":3: a model has one root"),
        (":r A/.:r B", "", ":3: a model has one root"),
        (":r A/.:x B", "", ":3: expected a line that starts with"),
        (":r A/.: B", "", ":3: the lines below a group"),
        (":r A/.:g [1,1]/..:o B", "", ":4: the lines below a group"),
        (":r A/.:g (g)/..: B", "", ":3: a group ends in its cardinality"),
        (":r A/.:g [2,1]/..: B", "", "did you mean [1,2]?"),
        (":r A/.:g [1,1]", "", ":3: this group has no features"),
        (":r A/.:o B (b) [1,3]", "", "only a group has a cardinality"),
        (":r A/..:o B/.:o C", "", ":4: this line's indentation"),
        (":r A (tent)", "c1: ~tnt", ":4: there is no feature with the id 'tnt'; did you mean"),
        (":r A", "c1: A and A", "write a constraint as in"),
    ],
)
def test_what_is_refused(tree, constraints, message):
    assert message in refusal(sxfm(tree, constraints))
