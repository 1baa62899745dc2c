import pytest

import pickwise
from pickwise import InputError, LimitError, ModelBuilder, compile_model
from pickwise.formats import Source, read_source

BAG = """
component Bag "Bag" {
  { cotton, leather } material "Material";
  { 10, 20 } litres;
rule "{this} is leather, so it holds 10 litres.": material == leather => litres == 10;
}
"""


def read(text, **files):
    files = {name.replace("_", "."): content.encode() for name, content in files.items()}
    sheets = tuple(name for name in files if name == "costs.csv")
    return read_source(Source("m.cp", {"m.cp": text.encode(), **files}, sheets))


def session_of(text, **choices):
    session = compile_model(read(text)).session()
    session.choose(choices)
    return session


def test_names_have_an_index_only_where_there_can_be_several():
    model = read(BAG + "variable Bag main; Bag spare[0..1]; Bag side[2]; bool lamp[1..2];")
    assert [v.name for v in model.variables if "litres" not in v.name] == [
        *("main.material", "count(spare)", "spare.material", "side[0].material"),
        *("side[1].material", "count(lamp)", "lamp[0]", "lamp[1]"),
    ]
    assert model.variables[model.index_of("spare.litres")].values == ("10", "20", "(none)")
    assert [(c.path, c.least, len(c.instances)) for c in model.components] == [
        *(("main", 1, 1), ("spare", 0, 1), ("side", 2, 2), ("lamp", 1, 2))
    ]


def test_a_reason_names_the_instance():
    session = session_of(BAG + "variable Bag bag[0..3];", **{"bag[1].material": "leather"})
    explanation = session.why("bag[1].litres", 20)
    assert [r.message for r in explanation.rules] == ["Bag 2 is leather, so it holds 10 litres."]
    assert explanation.outline.variables[3].display.label == "Bag 2 \u203a Material"


def test_a_rule_between_neighbours_names_both():
    model = read(BAG + 'variable Bag bag[3]; rule "Alike.": bag[i].litres == bag[i + 1].litres;')
    assert [r.message for r in model.rules[:2]] == [
        "Bag 1 and Bag 2: Alike.",
        "Bag 2 and Bag 3: Alike.",
    ]


def test_a_question_that_does_not_apply_adds_no_products():
    text = "variable bool roof; { clear, dark } tint when roof;"
    text += " [0.5..1.0 step 0.5] gap when tint == dark;"
    assert session_of(text).count() == 1 + 1 + 2
    assert session_of(text, roof=False).domains()["gap"] == ["(none)"]
    assert session_of(text + ' rule tint != "(none)";').count() == 3


def test_a_component_may_have_a_condition():
    assert session_of(BAG + "variable bool rack; Bag bag[1..2] when rack;").count() == 1 + 3 + 9


def test_a_list_is_one_declaration():
    text = "variable { ham, egg, leek, kale, corn } toppings choose [2..4];"
    text += " cost p; toppings { ham: 2 };"
    assert session_of(text).count() == 10 + 10 + 5
    assert session_of(text, **{"toppings.ham": True}).costs()["p"]["min"] == 2
    assert [(x.name, x.least, x.most) for x in read(text).lists] == [("toppings", 2, 4)]


DEFAULTS = """
variable { base, sport } trim default base; { cloth, sport } seats default cloth;
  [10..30] wheel; [0..100] tyre; bool lamp;
  default tyre = 3 * wheel;
  default seats = sport when trim == sport;
  default wheel = 19 when seats == sport;
  default wheel = 16;
  default lamp = wheel > 16;
"""


@pytest.mark.parametrize(
    ("choices", "expected"),
    [
        ({}, "base cloth 16 48 false"),
        ({"trim": "sport"}, "sport sport 19 57 true"),
        ({"trim": "sport", "seats": "cloth"}, "sport cloth 16 48 false"),
    ],
)
def test_defaults_follow_each_other_and_remove_nothing(choices, expected):
    assert " ".join(session_of(DEFAULTS, **choices).complete().choices.values()) == expected
    assert session_of(DEFAULTS).count() == 2 * 2 * 21 * 101 * 2


def test_defaults_add_no_instances_unless_they_say_so():
    text = (
        BAG
        + "variable bool tour; Bag bag[0..3];"
        + " default bag.litres = 20; default count(bag) = 2 when tour;"
    )
    assert session_of(text, tour=False).complete().choices["count(bag)"] == "0"
    touring = session_of(text, tour=True).complete().choices
    assert [touring[f"bag[{at}].litres"] for at in range(3)] == ["20", "20", "(none)"]


def test_an_instance_prices_by_a_grid_and_a_sheet_names_one_instance(tmp_path):
    text = """
      component Pane {
        [1..3] w, h; define area unit "m2" = w * h / 2.0; cost price; amount grid("g.csv", w, h);
      }
      variable Pane pane[0..2];
    """
    grid = ",1,2\n1,10,20\n3,30,-\n"
    model = read(text, g_csv=grid)
    pickwise.write_model(model, tmp_path / "m.json")
    for each in model, pickwise.read_model(tmp_path / "m.json"):
        session = compile_model(each).session()
        assert (session.count(), session.costs()["price"]["max"]) == (1 + 4 + 16, 60)
        assert [(q.name, q.decimals) for q in each.quantities] == [
            ("pane[0].area", 1),
            ("pane[1].area", 1),
        ]
    priced = read(text, g_csv=grid, costs_csv="variable,value,price\npane[1].w,1,5\n")
    assert compile_model(priced).session().costs()["price"]["max"] == 65


def test_the_builder_says_what_cp_does(tmp_path):
    bike = ModelBuilder("Bike")
    bag = bike.component("Bag", "Bag")
    material = bag.enumeration("material", ["cotton", "leather"])
    litres = bag.integer("litres", [10, 20])
    bag.rule((material == "leather").implies(litres == 10))
    bag.cost("price", base=5).amount(litres * 2)
    tour = bike.boolean("tour")
    bags = bike.instances("bags", bag, count=(0, 3), when=tour)
    bike.enumeration("lamps", ["front", "rear"], choose=(1, 2))
    bike.rule(bike.sum(bags["litres"]) <= 30)
    bike.rule(bags.at("i")["litres"] >= bags.at("i + 1")["litres"])
    bike.default(bike.count(bags), 1, when=tour)
    model = bike.build()
    pickwise.write_model(model, tmp_path / "bike.cp")
    for each in model, pickwise.read_model(tmp_path / "bike.cp"):
        session = compile_model(each).session()
        assert session.count() == 3 * (1 + 1 + 3 + (4 + 2) + 8)
        assert session.costs()["price"]["max"] == 75
        session.choose({"tour": True})
        assert session.complete().choices["count(bags)"] == "1"


def test_the_new_words_are_not_reserved():
    text = """
      type component { a, b }; variable component default, choose; bool when; [1..2] count;
      define sum = count + 1; rule default == a; when || sum > 2;
    """
    assert session_of(text).count() == 2 * 3


@pytest.mark.parametrize("suffix", ["xml", "cnf"])
def test_a_bare_format_keeps_the_count(suffix, tmp_path):
    model = read(BAG + "variable Bag bag[0..3]; rule sum(bag.litres) <= 30;")
    assert "written out" in pickwise.write_model(model, tmp_path / f"m.{suffix}")[-1]
    assert compile_model(pickwise.read_model(tmp_path / f"m.{suffix}")).count() == 1 + 3 + 8 + 8


NESTED = "component A { bool x; } component B { A a[0..999]; } component C { B b[0..999]; }"


@pytest.mark.parametrize(
    ("text", "error", "said"),
    [
        ("component A { A inner[0..1]; } variable A a;", InputError, "'a.inner', A contains A"),
        (NESTED + "variable C c[2];", LimitError, "with 'c.b', this passes the limit of 100,000"),
        ("variable bool a[0..999999999];", LimitError, "with 'a', this passes"),
        ("variable [0..99999] a[60];", LimitError, "values of all variables"),
        (BAG + "variable Bag bag[1..*];", InputError, "m.cp:7.*'bag' has no upper end"),
        (BAG + "variable Bag bag[3..1];", InputError, "from 3 to 1"),
        (
            BAG + "variable Bag bag[2];\nrule bag.liters > 1;",
            InputError,
            "m.cp:8.*did you mean 'litres'",
        ),
        (BAG + "variable Bag bag[2]; rule bag[2].litres > 1;", InputError, "has 2 at most"),
        (BAG + "variable Bag bag; rule bag;", InputError, r"write count\(bag\)"),
        (
            BAG + "variable Bag bag[2]; cost p;\namount bag.litres;",
            InputError,
            "m.cp:8.*several instances",
        ),
        (BAG + "variable Bag bag[2]; rule bag.material == silk;", InputError, "no value 'silk'"),
        ('variable bool a; { x, "(none)" } b when a;', InputError, "no value can be"),
        ("variable bool a choose any;", InputError, "needs a list of values"),
        ("variable bool a; default b = 1;", InputError, "a default is for a variable"),
        ("component A { bool x;", InputError, "never closed"),
    ],
)
def test_a_mistake_is_named(text, error, said):
    with pytest.raises(error, match=said):
        read(text)
