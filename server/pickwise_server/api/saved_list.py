"""All saved configurations at once, for the operator: listing, exporting and pruning them."""

import json
from collections.abc import AsyncIterator, Iterable
from datetime import UTC, datetime
from typing import Annotated, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field
from starlette.responses import Response, StreamingResponse

from pickwise_jobs.store import SavedConfiguration
from pickwise_jobs.store.saved import Selection
from pickwise_server.addresses import address_group
from pickwise_server.api.configurations import Saved
from pickwise_server.api.operation import Call, Operation
from pickwise_server.api.responses import download_headers
from pickwise_server.errors import BadRequestError
from pickwise_server.saved.spreadsheet import BYTE_ORDER_MARK, csv_rows

EXPORT_PAGE = 200  # rows in memory at once; one holds every decided variable of its model
MEDIA_TYPES = {"csv": "text/csv", "jsonl": "application/jsonl"}
_PLAIN_COLUMNS = ("id", "model", "version", "title", "created", "address")
_JSON_COLUMNS = ("choices", "excluded", "bounds", "values", "quote", "narrowed", "texts", "bill")

# Pydantic alone would take "2026" for a count of seconds.
Moment = Annotated[datetime, BeforeValidator(datetime.fromisoformat)]


class Filter(BaseModel):
    # A misspelt or empty condition must not widen what is deleted.
    model_config = ConfigDict(extra="forbid", str_min_length=1)

    model: str | None = None
    address: str | None = None
    since: Moment | None = None
    before: Moment | None = None

    def selection(self) -> Selection:
        address = self.address and address_group(self.address)
        return Selection(self.model, address, _seconds(self.since), _seconds(self.before))


class PageQuery(Filter):
    limit: int = Field(100, ge=1, le=1000)
    after: str | None = Field(None, pattern=r"^[0-9]{1,12}\.[0-9]{1,20}:[\w-]+$")


class ExportQuery(Filter):
    format: Literal["csv", "jsonl"] = "jsonl"


class ListedConfiguration(Saved):
    address: str | None


class SavedList(BaseModel):
    configurations: list[ListedConfiguration]
    total: int
    next: str | None


class Pruned(BaseModel):
    deleted: int


async def list_saved(call: Call) -> SavedList:
    """List saved configurations, newest first."""
    services, query = call.services, call.query(PageQuery)
    created, _, saved_id = (query.after or "").partition(":")
    after = (float(created), saved_id) if query.after else None
    saved, selection = services.store.saved, query.selection()
    found = await services.stored(saved.page, selection, query.limit + 1, after)
    page = found[: query.limit]
    return SavedList(
        configurations=[_listed(each) for each in page],
        total=await services.stored(saved.count, selection),
        next=f"{page[-1].created!r}:{page[-1].id}" if len(found) > len(page) else None,
    )


async def export_all_saved(call: Call) -> Response:
    """Download saved configurations, one a line, newest first."""
    services, query = call.services, call.query(ExportQuery)
    fetch, selection = services.store.saved.page, query.selection()
    write = _as_csv if query.format == "csv" else _as_json_lines

    async def chunks(page: list[SavedConfiguration]) -> AsyncIterator[bytes]:
        if query.format == "csv":
            yield BYTE_ORDER_MARK + csv_rows([_PLAIN_COLUMNS + _JSON_COLUMNS])
        while page:
            yield await services.stored(write, map(_listed, page))
            after = page[-1].created, page[-1].id
            page = await services.stored(fetch, selection, EXPORT_PAGE, after)

    # Fetched before the reply begins, so that a database that is away gets its status.
    first = await services.stored(fetch, selection, EXPORT_PAGE)
    headers = download_headers(f"configurations.{query.format}")
    return StreamingResponse(chunks(first), headers=headers, media_type=MEDIA_TYPES[query.format])


async def prune_saved(call: Call) -> Pruned:
    """Delete the saved configurations that meet the conditions, of which there must be one."""
    services, selection = call.services, call.query(Filter).selection()
    if selection == Selection():
        raise BadRequestError("say which to delete, with model, address, since or before")
    return Pruned(deleted=await services.stored(services.store.saved.prune, selection))


def _seconds(moment: datetime | None) -> float | None:
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() if moment else None


def _listed(saved: SavedConfiguration) -> ListedConfiguration:
    return ListedConfiguration(
        **dict(Saved.of(saved).as_seen(with_token=True)), address=saved.address
    )


def _as_json_lines(page: Iterable[ListedConfiguration]) -> bytes:
    return "".join(f"{each.model_dump_json()}\n" for each in page).encode()


def _as_csv(page: Iterable[ListedConfiguration]) -> bytes:
    def as_json(value: object) -> str:
        # Escaped, a semicolon cannot start a cell, so no apostrophe has to go into the JSON.
        return json.dumps(value, ensure_ascii=False).replace(";", "\\u003b")

    return csv_rows(
        [data[name] or "" for name in _PLAIN_COLUMNS]
        + [as_json(data.get(name, {})) for name in _JSON_COLUMNS]
        for data in (each.model_dump(mode="json") for each in page)
    )


OPERATIONS = (
    Operation("GET", "/api/configurations", list_saved, query=PageQuery),
    Operation("DELETE", "/api/configurations", prune_saved, query=Filter),
    Operation(
        "GET",
        "/api/export",
        export_all_saved,
        query=ExportQuery,
        media_types=tuple(MEDIA_TYPES.values()),
    ),
)
