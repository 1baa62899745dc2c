"""The models that the server's tests use, and the answers worked out by enumeration."""

import itertools
import random

DESK = """\
type
  Top {pine, oak, glass};
  Legs {wood, steel};
  Drawers [0..2];
variable
  Top top;
  Legs legs;
  Drawers drawers;
  bool motor;
rule
  (top == glass) >> (legs == steel);
  (top == glass) >> (drawers == 0);
  motor >> (legs == steel);
  motor >> (drawers < 2);
"""
DOMAINS = {
    "top": ["pine", "oak", "glass"],
    "legs": ["wood", "steel"],
    "drawers": ["0", "1", "2"],
    "motor": ["false", "true"],
}
COSTS = ("price", "weight")
AMOUNTS = {
    ("top", "pine"): (80, 20),
    ("top", "oak"): (200.5, 14),
    ("top", "glass"): (260, 9),
    ("legs", "wood"): (30, 9),
    ("legs", "steel"): (55, 6),
    ("drawers", "1"): (40, 3),
    ("drawers", "2"): (70, 6),
    ("motor", "true"): (300, 5),
}


def sheet(amounts):
    rows = [f"{name},{value},{a},{b}\n" for (name, value), (a, b) in amounts.items()]
    return "variable,value,price,weight\n" + "".join(rows)


def is_desk(top, legs, drawers, motor):
    glass_fits = top != "glass" or (legs, drawers) == ("steel", "0")
    return glass_fits and (motor == "false" or (legs == "steel" and drawers != "2"))


def desks(choices=None, excluded=None):
    every = (dict(zip(DOMAINS, row, strict=True)) for row in itertools.product(*DOMAINS.values()))
    return [
        desk
        for desk in every
        if is_desk(**desk)
        and (choices or {}).items() <= desk.items()
        and not any(desk[name] in values for name, values in (excluded or {}).items())
    ]


def total(desk, cost):
    return sum(AMOUNTS.get(pick, (0, 0))[COSTS.index(cost)] for pick in desk.items())


def span(found, cost):
    totals = [total(desk, cost) for desk in found]
    return [min(totals), max(totals)]


def values_in(found):
    return {
        name: [value for value in values if any(desk[name] == value for desk in found)]
        for name, values in DOMAINS.items()
    }


def fits(desk, bounds):
    return all(
        bound.get("min", -1e9) <= total(desk, cost) <= bound.get("max", 1e9)
        for cost, bound in bounds.items()
    )


def assert_right(answer):
    """A client's whole answer agrees with enumeration."""
    found = desks(answer.choices, answer.excluded)
    domains = values_in(found)
    assert answer.domains == domains
    assert answer.count == len(found)
    assert answer.totals == {cost: span(found, cost) for cost in COSTS}
    assert answer.costs == {
        cost: {
            name: {value: span([d for d in found if d[name] == value], cost) for value in values}
            for name, values in domains.items()
        }
        for cost in COSTS
    }
    points = {(total(desk, "price"), total(desk, "weight")) for desk in found}
    best = [p for p in points if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in points)]
    assert answer.frontier == sorted(map(list, best))
    affordable = values_in([desk for desk in found if fits(desk, answer.bounds)])
    over = {name: [v for v in domains[name] if v not in affordable[name]] for name in domains}
    assert answer.over_budget == {name: values for name, values in over.items() if values}


def lowest(answer):
    """The lowest totals within a client's bounds, in the form of `Session.lowest`."""
    found = [desk for desk in desks(answer.choices, answer.excluded) if fits(desk, answer.bounds)]
    return {
        cost: {
            "min": span(found, cost)[0],
            "values": {
                name: {v: span([d for d in found if d[name] == v], cost)[0] for v in values}
                for name, values in values_in(found).items()
            },
        }
        for cost in COSTS
    }


def seesaw(size):
    """Switches that each trade price for weight, so that the frontier has 2**size points.

    The `gift` takes any price back, so that some product plainly meets most bounds.
    """
    rng = random.Random(size)
    amounts = {}
    for switch in range(size):
        amount = rng.randrange(10**9, 2 * 10**9)
        amounts[f"s{switch}", "true"], amounts[f"s{switch}", "false"] = (amount, 0), (0, amount)
    total = sum(price for price, _ in amounts.values())
    amounts["gift", "true"] = (-total, 0)
    names = ", ".join(f"s{switch}" for switch in range(size))
    return f"variable\n  bool gift, {names};\nrule\n", sheet(amounts)


def pigeons(holes):
    """A solver needs ages to see that `crowded` puts one pigeon too many in the holes."""
    names = [f"p{pigeon}" for pigeon in range(holes + 1)]
    rules = "".join(f"  crowded >> ({a} != {b});\n" for a, b in itertools.combinations(names, 2))
    variables = f"  bool crowded;\n  Hole {', '.join(names)};\n"
    return f"type\n  Hole [1..{holes}];\nvariable\n{variables}rule\n{rules}"
