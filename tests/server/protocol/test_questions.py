import pytest

from pickwise_server.client import ServerError
from tests.server import models
from tests.server.wire import types


@pytest.fixture
def ask(desk, check_reply):
    async def ask(op, **fields):
        frames = await desk.request(op, **fields)
        assert types(frames) == [op, "done"]
        check_reply(frames[0])
        return frames[0]

    return ask


async def test_why_names_the_choice_and_the_rule(desk, ask):
    await desk.request("choose", choices={"top": "glass", "motor": False})
    explanation = (await ask("why", variable="legs", value="wood"))["explanation"]
    assert (explanation["status"], explanation["choices"]) == ("impossible", {"top": "glass"})
    assert [(rule["file"], rule["line"]) for rule in explanation["rules"]] == [("desk.cp", 11)]
    assert (await ask("why", variable="legs"))["explanation"]["status"] == "forced"


async def test_a_repair_is_one_step_that_undo_reverses(desk, ask):
    before = {"top": "glass", "motor": "true"}
    await desk.request("choose", choices=before)
    with pytest.raises(ServerError) as refusal:
        await desk.set("drawers", 1)
    repairs = (await ask("repairs", variable="drawers", value=1))["repairs"]
    assert refusal.value.frame["repairs"] == repairs
    assert (repairs[0]["give_up"]["choices"], repairs[0]["costs"]["price"]) == (
        {"top": "glass"},
        475,
    )
    await desk.request("apply", repair=repairs[0])
    assert desk.answer.choices == {"drawers": "1", "motor": "true"}
    domains, *_ = await desk.request("undo")
    assert desk.answer.choices == before and domains["can_redo"]
    models.assert_right(desk.answer)


async def test_a_made_up_repair_cannot_lead_to_a_dead_end(desk):
    await desk.set("top", "glass")
    with pytest.raises(ServerError) as refusal:
        await desk.request("apply", repair={"give_up": {}, "take": {"choices": {"legs": "wood"}}})
    assert refusal.value.code == "conflict"


async def test_several_choices_are_all_or_nothing(desk):
    with pytest.raises(ServerError):
        await desk.request("choose", choices={"top": "glass", "legs": "wood"})
    await desk.request("refresh")
    assert desk.answer.choices == {}


async def test_restore_replaces_the_state_in_one_step(desk):
    await desk.set("top", "oak")
    await desk.request("restore", excluded={"top": ["oak"]}, bounds={"price": {"min": 200}})
    assert (desk.answer.choices, desk.answer.excluded) == ({}, {"top": ["oak"]})
    models.assert_right(desk.answer)
    await desk.request("undo")
    assert (desk.answer.choices, desk.answer.bounds) == ({"top": "oak"}, {})


async def test_completions_are_the_best_within_the_bounds(desk, ask):
    await desk.bound("weight", max=23)
    light = [d for d in models.desks() if models.total(d, "weight") <= 23]
    prices = sorted(models.total(d, "price") for d in light)
    cheapest = (await ask("complete", cost="price"))["configuration"]
    dearest = (await ask("complete", cost="price", maximize=True))["configuration"]
    assert [cheapest["costs"]["price"], dearest["costs"]["price"]] == [prices[0], prices[-1]]
    assert (await ask("complete"))["configuration"]["choices"] in light
    best = (await ask("best", cost="price", k=3))["configurations"]
    assert [configuration["costs"]["price"] for configuration in best] == prices[:3]


async def test_each_point_of_the_frontier_has_a_product(desk, ask):
    assert len(desk.answer.frontier) > 2
    for point in desk.answer.frontier:
        choices = (await ask("point", point=point))["configuration"]["choices"]
        assert choices in models.desks()
        assert [models.total(choices, cost) for cost in models.COSTS] == point


async def test_counts_probabilities_and_samples(ask):
    desks = models.desks()
    counts = {top: sum(d["top"] == top for d in desks) for top in models.DOMAINS["top"]}
    assert (await ask("counts"))["counts"]["top"] == {top: str(n) for top, n in counts.items()}
    weighted = (await ask("probabilities", weights={"top": {"oak": 3}}))["probabilities"]
    assert weighted["top"]["oak"] == pytest.approx(
        3 * counts["oak"] / (len(desks) + 2 * counts["oak"])
    )
    drawn = (await ask("sample", n=20, seed=5))["configurations"]
    assert drawn == (await ask("sample", n=20, seed=5))["configurations"]
    assert len(drawn) == 20 and all(product["choices"] in desks for product in drawn)


async def test_states_tell_a_choice_from_a_consequence(desk, ask):
    await desk.set("motor", True)
    await desk.exclude("top", "pine")
    states = (await ask("states"))["states"]
    kinds = {name: entry["state"] for name, entry in states.items()}
    assert kinds == {"top": "narrowed", "legs": "forced", "drawers": "open", "motor": "chosen"}
    assert states["top"]["values"]["pine"] == "excluded"


async def test_alternatives_leave_out_the_variables_own_choice(desk, ask):
    await desk.request("choose", choices={"top": "oak", "legs": "wood"})
    alternatives = (await ask("alternatives", variables=["top"]))["alternatives"]
    assert {value: found["costs"]["price"] for value, found in alternatives["top"].items()} == {
        "pine": 110,
        "oak": 230.5,
    }
