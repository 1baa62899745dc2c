"""What a version would do to saved configurations: how many break, and how many cost otherwise."""

import json
from collections import Counter
from typing import Any

from pydantic import BaseModel

from pickwise.errors import ConflictError, InputError, LimitError
from pickwise.product import Product, search_product
from pickwise.runtime.deadline import Deadline
from pickwise.runtime.stop import NEVER
from pickwise_jobs.queue.intake import Intake
from pickwise_jobs.store import SavedConfiguration, Store, Version
from pickwise_jobs.store.saved import BATCH, Selection
from pickwise_jobs.supervision.work import Tell, stored_version
from pickwise_server.saved.moving import plan_move
from pickwise_server.saved.quotes import Amount, Quote, totals_for

MOST_CHECKED = 50_000  # they go to the child in one message, and a modeller waits for them
MOST_EXAMPLES = 10  # of each kind

Data = dict[str, Any]


class Affected(BaseModel):
    id: str
    title: str
    version: int
    reason: str


class Impact(BaseModel):
    total: int
    checked: int = 0
    broken: int = 0
    repriced: int = 0
    unpriced: int = 0
    costs: dict[str, int] = {}
    examples: list[Affected] = []


def impact_of(store: Store, intake: Intake, version: Version) -> Impact:
    """Try the latest configurations of the model's other versions on this one, in a child."""
    others = Selection(model=version.model, other_than=version.number)
    entries: list[Data] = []
    after = None
    while len(entries) < MOST_CHECKED and (page := store.saved.page(others, BATCH, after)):
        entries += map(_entry, page)
        after = page[-1].created, page[-1].id
    if not entries:
        return Impact(total=0)
    total = len(entries) if len(entries) < MOST_CHECKED else store.saved.count(others)
    arguments = {"version": intake.for_child(version), "seconds": intake.answer_seconds}
    return Impact(total=total, **intake.in_child(tally, entries=entries, **arguments))


def _entry(saved: SavedConfiguration) -> Data:
    """As text, by which equal configurations are told."""
    quoted = json.dumps([saved.state, saved.quote["quote"]], sort_keys=True)
    return {"id": saved.id, "title": saved.title, "version": saved.version, "quoted": quoted}


def tally(tell: Tell, version: Data, entries: list[Data], seconds: float) -> Data:
    """The supervised work. It stops after `seconds`, and says how far it came."""
    deadline, stored = Deadline(seconds), stored_version(**version)
    product = stored if isinstance(stored, Product) else search_product(stored, isolated=False)
    kinds, costs = Counter[str](), Counter[str]()
    examples: dict[str, list[Data]] = {"broken": [], "repriced": []}
    known: dict[str, tuple[str, dict[str, str]]] = {}
    for entry in entries:
        if deadline.has_passed:
            break
        if (quoted := entry.pop("quoted")) not in known:
            known[quoted] = _fate(product, *json.loads(quoted))
        kind, changes = known[quoted]
        kinds[kind] += 1
        costs.update(changes.keys())
        if kind in examples and len(examples[kind]) < MOST_EXAMPLES:
            reasons = changes.values() or _reasons(product, json.loads(quoted)[0])
            examples[kind].append({**entry, "reason": "; ".join(reasons)})
    return {
        "checked": kinds.total(),
        **{kind: kinds[kind] for kind in ("broken", "repriced", "unpriced")},
        "costs": dict(costs),
        "examples": [*examples["broken"], *examples["repriced"]],
    }


def _fate(
    product: Product, state: Data, quote: dict[str, list[Amount]]
) -> tuple[str, dict[str, str]]:
    """A configuration's kind, and a sentence for each cost whose lowest total moves."""
    try:
        totals = totals_for(product, product.session(state))
    except (InputError, ConflictError):
        return "broken", {}
    except LimitError:
        return "unpriced", {}
    changes = {
        cost: f"{cost} goes from {low:,} to {totals[cost][0]:,}"
        for cost, (low, _) in quote.items()
        if cost in totals and totals[cost][0] != low
    }
    was_unpriced = not quote and any(not cost.is_internal for cost in product.outline.costs)
    if changes:
        return "repriced", changes
    return "unpriced" if was_unpriced or quote.keys() - totals.keys() else "unaffected", {}


def _reasons(product: Product, state: Data) -> list[str]:
    """Those that its buyer would be given."""
    return plan_move(Quote(**state, values={}, quote={}), 0, 0, product, NEVER).reasons
