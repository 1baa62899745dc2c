import pickwise_examples
import pytest

from pickwise import ConflictError, InputError, compile_model, read_model, search_product

THREE = {
    "count(bays)": "3",
    "bays[0].boards": "glass",
    "bays[1].boards": "wood",
    "bays[1].width": "50",
    "bays[2].width": "60",
    "count(bays[2].cabinet)": "1",
    "bays[2].cabinet.front": "flap",
}


@pytest.fixture(scope="module")
def model():
    return read_model(next(path for path in pickwise_examples.paths() if path.stem == "shelving"))


@pytest.fixture(scope="module")
def shelving(model):
    return compile_model(model)


@pytest.fixture(scope="module", params=["diagram", "search"])
def either(request, model, shelving):
    return shelving if request.param == "diagram" else search_product(model, isolated=False)


def test_removing_moves_the_later_ones_up_in_one_step(either):
    session = either.session({"choices": THREE, "narrowed": {"bays[2].shelves": {"max": 4}}})
    before = session.to_data()
    session.remove("bays[1]")
    assert session.to_data()["choices"] == {
        "count(bays)": "2",
        "bays[0].boards": "glass",
        "bays[1].width": "60",
        "count(bays[1].cabinet)": "1",
        "bays[1].cabinet.front": "flap",
    }
    assert session.to_data()["narrowed"] == {"bays[1].shelves": {"max": "4"}}
    assert session.undo() and not session.can_undo and session.to_data() == before


def test_a_copy_has_what_was_asked_of_the_original(either):
    session = either.session({"choices": THREE})
    session.duplicate("bays[2]")
    copy = {name.replace("[2]", "[3]"): value for name, value in THREE.items() if "[2]" in name}
    assert session.to_data()["choices"] == THREE | copy | {"count(bays)": "4"}


def test_a_refusal_has_its_reason_and_repairs_that_work(shelving):
    session = shelving.session({"choices": {"wall": 100, "bays[0].width": 70}})
    with pytest.raises(ConflictError, match="no further one of bays fits") as refused:
        session.add("bays")
    reason = refused.value.explain()
    assert "The bays must fit the wall." in [rule.message for rule in reason.rules]
    assert reason.choices == {"wall": "100", "bays[0].width": "70"}
    assert not session.can_undo
    session.apply(refused.value.repairs[0])
    assert session.domains()["count(bays)"] == ["2"]


def test_a_removal_that_makes_bad_neighbours_is_refused(shelving):
    session = shelving.session({"choices": THREE | {"bays[2].boards": "glass"}})
    with pytest.raises(ConflictError) as refused:
        session.remove("bays[1]")
    assert refused.value.explain().choices == {"bays[0].boards": "glass", "bays[1].boards": "glass"}
    assert refused.value.repairs == []


def test_suggestions_make_room_for_an_instance_and_move_with_theirs(shelving):
    session = shelving.session()
    session.suggest({"wall": 100, "count(bays)": 1, "bays[0].width": 100, "bays[0].shelves": 3})
    session.duplicate("bays[0]")
    state = session.to_data()
    assert (state["choices"]["count(bays)"], state["choices"]["bays[1].shelves"]) == ("2", "3")
    assert {*state["choices"]} - {*state["suggested"]} == {"count(bays)"}


@pytest.mark.parametrize(
    ("op", "path", "error", "words"),
    [
        ("add", "bay", InputError, "no component 'bay'.*bays"),
        ("remove", "bays[4]", InputError, "is not there"),
        ("remove", "bays[0]", ConflictError, "at least 1"),
        ("duplicate", "bays[0].cabinet", ConflictError, "no more than 1"),
    ],
)
def test_what_cannot_be_edited_is_named(shelving, op, path, error, words):
    session = shelving.session({"choices": {"count(bays[0].cabinet)": 1}})
    with pytest.raises(error, match=words):
        getattr(session, op)(path)


def test_a_bare_instance_has_a_line_of_its_own(shelving):
    lines = shelving.session({"choices": THREE}).lines()["price"]
    amounts = {line["label"].replace("\u203a", ">"): line["amount"] for line in lines}
    bare = {"Base": 64, "Bay 1": 64, "Bay 2": 64, "Bay 3": 64, "Bay 3 > Cabinet": 120}
    assert amounts == bare | {"Bay 3 > Cabinet > Front: Desk flap": 60}


def test_an_instances_price_is_fixed_once_all_that_it_reads_is(shelving):
    bay = {"width": 80, "shelves": 5, "boards": "wood", "cabinet.front": "drawers"}
    session = shelving.session({"choices": {f"bays[0].{name}": x for name, x in bay.items()}})
    assert not session.instances()["bays[0]"]["fixed"]
    session.set("finish", "oak")
    shares = session.instances()
    assert {path: (x["costs"]["price"], x["fixed"]) for path, x in shares.items()} == {
        "bays[0]": (round(64 + 5 * 80 * 0.003 * 96 + 120 + 85, 2), True),
        "bays[0].cabinet": (120 + 85, True),
    }
