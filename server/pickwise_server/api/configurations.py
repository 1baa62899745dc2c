"""Saved configurations: saving, exporting and moving them."""

from collections.abc import Callable
from datetime import UTC, datetime
from functools import partial
from typing import Any, Literal, Self, TypeVar

from pydantic import BaseModel, Field
from starlette.responses import JSONResponse, Response

from pickwise.errors import ConflictError
from pickwise.product import Product
from pickwise.runtime.stop import Stop
from pickwise_jobs.store import SavedConfiguration, Version
from pickwise_jobs.store.models import require_on_offer
from pickwise_server.access.checks import client_address, has_token
from pickwise_server.api.operation import Call, Operation
from pickwise_server.api.responses import download
from pickwise_server.protocol.description import describe_costs, describe_model
from pickwise_server.runtime.threads import Lane, RequestQueries
from pickwise_server.saved.moving import Move, plan_move
from pickwise_server.saved.quotes import Bill, PlainState, Quote, as_csv, quote_for
from pickwise_server.saved.spreadsheet import csv_rows
from pickwise_server.shapes import AudienceFields, Shape, StateFields, VersionNumber
from pickwise_server.versions.products import seen_by

T = TypeVar("T")

SAVED = "/api/configurations/{id}"
EXPORTS = ("text/csv", "application/json")


class SaveRequest(StateFields, AudienceFields):
    model: str
    version: VersionNumber | None = None
    title: str = Field("", max_length=200)


class Configuration(Quote):
    model: str
    version: int
    title: str
    costs: list[str] | None = Field(default=None, exclude_if=lambda costs: costs is None)
    language: str = Field(default="", exclude_if=lambda language: not language)
    # The `quote` and `bill` in all costs, if the buyer saw fewer. It is stored, and never sent.
    whole: dict[str, Any] = Field(default={}, exclude=True)

    def as_seen(self, with_token: bool) -> Self:
        if not (with_token and self.whole):
            return self
        return self.model_validate(dict(self) | self.whole)


class Saved(Configuration):
    id: str
    created: datetime
    withdrawn: bool = Field(False, exclude_if=lambda withdrawn: not withdrawn)

    @staticmethod
    def of(saved: SavedConfiguration) -> "Saved":
        return Saved(
            **saved.state,
            **saved.quote,
            id=saved.id,
            model=saved.model,
            version=saved.version,
            title=saved.title,
            created=datetime.fromtimestamp(saved.created, UTC),
            withdrawn=saved.withdrawn,
        )


class SavedBill(BaseModel):
    id: str
    model: str
    version: int
    published: bool  # whether new buyers still get this version, and so these prices
    withdrawn: bool = Field(False, exclude_if=lambda withdrawn: not withdrawn)
    created: datetime
    bill: Bill


class ExportFormat(BaseModel):
    format: Literal["csv", "json"] = "json"


class Target(BaseModel):
    version: VersionNumber | None = None


class MoveRequest(Shape):
    version: VersionNumber | None = None
    accept: bool = False


async def save(call: Call) -> Saved:
    """Save a configuration with its version and its prices."""
    return await _store(call, await _price(call))


async def get_saved(call: Call) -> Saved:
    """Get a saved configuration."""
    saved = await call.services.stored(call.services.store.saved.get, call.path["id"])
    return Saved.of(saved).as_seen(_has_token(call))


async def get_bill(call: Call) -> SavedBill:
    """Get the bill that a configuration was saved with."""
    saved = await get_saved(call)
    if saved.bill is None:
        raise ConflictError("this configuration was saved without a bill: it left something open")
    version = await call.services.registry.version(saved.model, saved.version)
    if not _has_token(call):  # its holder still has to fulfil what was ordered before
        require_on_offer(version)
    return SavedBill.model_validate(dict(saved) | {"published": version.published})


async def describe_saved(call: Call) -> Response:
    """Describe the variables and costs of a saved configuration, even of a withdrawn version."""
    saved = await get_saved(call)
    version = await call.services.registry.version(saved.model, saved.version)

    def described(product: Product, _: Stop) -> Response:
        outline = seen_by(product, _wishes_left(saved, product), has_token=False).outline
        costs = describe_costs(outline)
        return JSONResponse({**describe_model(version, outline, with_ranges=True), "costs": costs})

    return await _query(call, version, described)


async def delete_saved(call: Call) -> None:
    """Delete a saved configuration."""
    await call.services.stored(call.services.store.saved.delete, call.path["id"])


async def export_saved(call: Call) -> Response:
    """Download a saved configuration."""
    return await _export(call, await get_saved(call))


async def export_state(call: Call) -> Response:
    """Download a configuration without saving it."""
    return await _export(call, (await _price(call)).as_seen(_has_token(call)))


async def preview_move(call: Call) -> Move:
    """Tell what moving a saved configuration to another version would change."""
    return await _plan(call, await get_saved(call), call.query(Target).version)


async def preview_state_move(call: Call) -> Move:
    """Tell what moving a state that is not saved would change, even from a withdrawn version."""
    return await _plan(call, await _price(call, is_leaving=True), call.query(Target).version)


async def move(call: Call) -> Saved:
    """Save a configuration again, moved to another version."""
    asked, saved = await call.body(MoveRequest), await get_saved(call)
    plan = await _plan(call, saved, asked.version)
    if not (plan.holds or asked.accept):
        reasons = "; ".join(plan.reasons)
        raise ConflictError(f"in version {plan.to}, {reasons}; send 'accept' to move all the same")
    target = await call.services.registry.version(saved.model, plan.to)

    def price(product: Product, stop: Stop) -> Configuration:
        wishes = _wishes_left(saved, product)
        return _configuration(target, saved.title, dict(plan.state), wishes, product, stop)

    return await _store(call, await _query(call, target, price))


async def _price(call: Call, is_leaving: bool = False) -> Configuration:
    asked = await call.body(SaveRequest)
    version = await call.services.registry.version(asked.model, asked.version)
    if version.private or not is_leaving:
        require_on_offer(version)

    price = partial(_configuration, version, asked.title, asked.plain_state(), asked)
    return await _query(call, version, price)


def _configuration(
    version: Version,
    title: str,
    state: dict[str, Any],
    wishes: AudienceFields,
    product: Product,
    stop: Stop,
) -> Configuration:
    """Anyone with its id can read it, so it is priced as for a buyer, whoever asks."""
    shown = seen_by(product, wishes, has_token=False)
    quote, whole = quote_for(shown, shown.session(state, stop=stop)), {}
    if len(shown.outline.costs) < len(product.outline.costs):
        full = seen_by(product, AudienceFields(language=wishes.language), has_token=True)
        session = full.session(quote.model_dump(include=set(PlainState.model_fields)), stop=stop)
        whole = quote_for(full, session).model_dump(include={"quote", "bill"})
    return Configuration(
        **dict(quote),
        model=version.model,
        version=version.number,
        title=title,
        costs=None if wishes.costs is None else [cost.name for cost in shown.outline.costs],
        language=shown.space.audience.language,
        whole=whole,
    )


def _wishes_left(saved: Configuration, product: Product) -> AudienceFields:
    """The audience that it was saved for, without the costs that this version lacks."""
    public = {cost.name for cost in product.outline.costs if not cost.is_internal}
    costs = saved.costs and [name for name in saved.costs if name in public]
    return AudienceFields(costs=costs, language=saved.language)


def _has_token(call: Call) -> bool:
    return has_token(call.services.settings, call.request.headers)


async def _plan(call: Call, saved: Configuration, number: int | None) -> Move:
    target = await call.services.registry.version(saved.model, number)
    require_on_offer(target)

    def plan(product: Product, stop: Stop) -> Move:
        shown = seen_by(product, _wishes_left(saved, product), has_token=False)
        return plan_move(saved, saved.version, target.number, shown, stop)

    return await _query(call, target, plan)


async def _query(call: Call, version: Version, query: Callable[[Product, Stop], T]) -> T:
    product, stop = await call.services.registry.best_product(version), Stop()
    return await RequestQueries(call.services.threads).run(
        Lane.QUESTIONS, partial(query, product, stop), stop
    )


async def _store(call: Call, new: Configuration) -> Saved:
    state = new.model_dump(include=set(PlainState.model_fields))
    quote = new.model_dump(include={"values", "quote", "bill", "costs", "language"})
    quote |= {"whole": new.whole} if new.whole else {}
    is_operator = _has_token(call)
    address = None if is_operator else client_address(call.request.scope)
    add = call.services.store.saved.add
    return Saved.of(
        await call.services.stored(add, new.model, new.version, state, quote, new.title, address)
    ).as_seen(is_operator)


async def _export(call: Call, configuration: Configuration) -> Response:
    name = configuration.model
    if call.query(ExportFormat).format == "json":
        content = configuration.model_dump_json(indent=2).encode()
        return download(content, f"{name}.json", "application/json")
    version = await call.services.registry.version(name, configuration.version)
    wishes = AudienceFields(language=configuration.language)

    def written(product: Product, _: Stop) -> bytes:
        # Only the costs that the configuration has are written.
        return as_csv(seen_by(product, wishes, has_token=True).outline, configuration)

    content = await _query(call, version, written)
    if version.withdrawn:
        content += csv_rows([["withdrawn", name, "", version.number, "", "", ""]])
    return download(content, f"{name}.csv", "text/csv")


OPERATIONS = (
    Operation("POST", "/api/configurations", save, public=True, status=201, body=SaveRequest),
    Operation("GET", SAVED, get_saved, public=True),
    Operation("GET", SAVED + "/bill", get_bill, public=True),
    Operation("GET", SAVED + "/model", describe_saved, public=True, media_types=EXPORTS[1:]),
    Operation("DELETE", SAVED, delete_saved, status=204),
    Operation(
        "GET", SAVED + "/export", export_saved, public=True, query=ExportFormat, media_types=EXPORTS
    ),
    Operation("GET", SAVED + "/move", preview_move, public=True, query=Target),
    Operation("POST", SAVED + "/move", move, public=True, status=201, body=MoveRequest),
    Operation("POST", "/api/move", preview_state_move, public=True, query=Target, body=SaveRequest),
    Operation(
        "POST",
        "/api/export",
        export_state,
        public=True,
        query=ExportFormat,
        body=SaveRequest,
        media_types=EXPORTS,
    ),
)
