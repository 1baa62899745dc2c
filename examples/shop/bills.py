"""Fetches a bill by its id. The id is all that the shop takes from a browser."""

import re
from decimal import Decimal
from typing import Any

import httpx

MODEL = "sign"
CHARGED, NET = "price", "net"  # the costs of this shop's market

Bill = dict[str, Any]


class RefusedError(Exception):
    """Its argument is the key of the words that tell the buyer why."""


def fetch_bill(pickwise: httpx.Client, saved: str) -> Bill:
    if not re.fullmatch(r"[A-Za-z0-9_-]{1,64}", saved):
        raise RefusedError("unknown")
    reply = pickwise.get(f"/api/configurations/{saved}/bill")
    if reply.status_code in (404, 409):
        raise RefusedError("unknown")
    found = reply.raise_for_status().json(parse_float=Decimal)
    bill: Bill = found["bill"]
    # A browser can save any model, at any version that is on offer, in any market.
    if found["model"] != MODEL or not {CHARGED, NET} <= bill["totals"].keys():
        raise RefusedError("unknown")
    if not found["published"]:
        raise RefusedError("outdated")
    return {
        "saved": saved,
        "version": found["version"],
        "values": bill["values"],
        "texts": bill.get("texts", {}),
        "lines": bill["lines"][NET],
        "net": bill["totals"][NET],
        "tax": bill["totals"][CHARGED] - bill["totals"][NET],
        "total": bill["totals"][CHARGED],
        "materials": bill["materials"],
    }
