"""The JSON Schema of all frames. Replies are plain dicts for speed; tests hold them to it."""

from typing import Annotated, Any, Literal, Union

from pydantic import BaseModel, Field, RootModel, create_model
from pydantic.json_schema import models_json_schema

from pickwise.session.layers import LAYERS
from pickwise.session.layers.layer import Domains, Layer, Numeral
from pickwise_server.protocol.requests import AnyRequest, RequestId
from pickwise_server.saved.quotes import Amount, Bill, PlainState, PriceLine
from pickwise_server.shapes import Problem

Runs = list[tuple[str, str]]
Decimal = Annotated[str, Field(pattern=r"^\d+$")]
Engine = Literal["diagram", "search"]
ValueState = Literal[
    "chosen", "not_chosen", "excluded", "forced", "available", "over_budget", "impossible"
]


class Shown(BaseModel):
    label: str = ""
    description: str = ""
    image: str = ""


class Range(BaseModel):
    min: str
    max: str
    step: str


class AnyVariable(Shown):
    name: str
    kind: Literal["boolean", "integer", "enumeration"]
    decimals: int = 0
    unit: str = ""
    default: str = ""
    section: str = ""
    hidden: bool = False
    parent: str = ""
    group: str = ""
    labels: dict[str, str] = {}
    descriptions: dict[str, str] = {}
    images: dict[str, str] = {}


class Variable(AnyVariable):
    values: list[str]


class WideVariable(AnyVariable):
    range: Range


class Quantity(BaseModel):
    name: str
    decimals: int
    label: str = ""
    description: str = ""
    unit: str = ""
    section: str = ""


class Cost(BaseModel):
    name: str
    label: str
    unit: str
    decimals: int
    internal: bool = False


class FreeText(BaseModel):
    name: str
    length: int
    label: str = ""
    description: str = ""
    section: str = ""
    required: bool = False


class Catalogue(BaseModel):
    title: list[str]
    numbers: list[str]


class Instance(BaseModel):
    path: str
    label: str
    variables: list[str]
    components: list["Component"]


class Component(BaseModel):
    path: str
    label: str
    least: int
    instances: list[Instance]
    count: str = ""
    description: str = ""
    section: str = ""


class AnyOf(BaseModel):
    name: str
    variables: list[str]
    least: int
    most: int
    label: str = ""
    description: str = ""


class Room(BaseModel):
    runs: Runs
    exact: bool


class Rule(BaseModel):
    label: str
    name: str
    message: str
    text: str
    file: str | None
    line: int | None


class Nearest(BaseModel):
    below: str | None
    above: str | None


class Explanation(PlainState):
    variable: str
    value: str | None
    status: Literal["impossible", "over_budget", "forced", "chosen", "possible"]
    rules: list[Rule]
    minimal: bool
    message: str = ""
    nearest: Nearest | None = None
    room: Room | None = None


class Repair(BaseModel):
    give_up: PlainState
    take: PlainState
    costs: dict[str, Amount]
    moves: dict[str, str] = {}


class Configuration(BaseModel):
    choices: dict[str, str]
    costs: dict[str, Amount]
    name: str = ""


class Alternative(BaseModel):
    costs: dict[str, Amount]
    over_budget: bool
    lowest: dict[str, Amount] = {}
    exact: bool = True
    displaces: bool = False


class Stretch(BaseModel):
    first: str
    last: str
    costs: dict[str, tuple[Amount, Amount]]
    lowest: dict[str, Amount]


class Curve(BaseModel):
    variable: str
    valid: Runs
    over_budget: Runs
    stretches: list[Stretch]
    exact: bool


class VariableState(BaseModel):
    state: Literal["chosen", "forced", "narrowed", "open"]
    values: dict[str, ValueState]


class Shortfall(Problem):
    layer: str


class Answering(BaseModel):
    id: RequestId | None
    rev: int


class ModelFrame(Answering, Shown):
    type: Literal["model"]
    model: str
    version: int
    engine: Engine
    can: list[str]
    variables: list[Variable | WideVariable]
    costs: list[Cost]
    quantities: list[Quantity] = []
    language: str = ""
    languages: list[str] = []
    texts: list[FreeText] = []
    catalogue: Catalogue | None = None
    components: list[Component] = []
    lists: list[AnyOf] = []
    optional: list[str] = []


class DomainsFrame(Answering, PlainState):
    type: Literal["domains"]
    changed: Domains
    can_undo: bool
    can_redo: bool
    engine: Engine
    pending: list[Literal[tuple(layer.name for layer in LAYERS)]]  # type: ignore[valid-type]
    can: list[str] = []
    published: int | None = None
    quantities: dict[str, str] = {}
    asked: list[str] = []
    picture: list[str] = []
    suggested: list[str] = []


def _layer_frame(layer: type[Layer[Any]]) -> type[Answering]:
    kinds = {"type": Literal[layer.name], **layer.fields}
    fields: Any = {
        name: (Decimal if kind is Numeral else kind, ...) for name, kind in kinds.items()
    }
    frame: type[Answering] = create_model(
        f"{layer.name.title()}Frame", __base__=Answering, **fields
    )
    return frame


class DoneFrame(Answering):
    type: Literal["done"]
    superseded: bool
    incomplete: list[Shortfall] = []


class WhyFrame(Answering):
    type: Literal["why"]
    explanation: Explanation


class RepairsFrame(Answering):
    type: Literal["repairs"]
    repairs: list[Repair]


class ConfigurationFrame(Answering):
    type: Literal["complete", "point"]
    configuration: Configuration


class ConfigurationsFrame(Answering):
    type: Literal["best", "sample"]
    configurations: list[Configuration]


class AlternativesFrame(Answering):
    type: Literal["alternatives"]
    alternatives: dict[str, dict[str, Alternative]]


class CurveFrame(Answering):
    type: Literal["curve"]
    curve: Curve


class CountsFrame(Answering):
    type: Literal["counts"]
    counts: dict[str, dict[str, Decimal]]


class ProbabilitiesFrame(Answering):
    type: Literal["probabilities"]
    probabilities: dict[str, dict[str, float]]


class StatesFrame(Answering):
    type: Literal["states"]
    states: dict[str, VariableState]


class BillFrame(Answering):
    type: Literal["bill"]
    bill: Bill


class MovedLine(PriceLine):
    own: bool
    gone: bool


class PriceChangeFrame(Answering):
    type: Literal["price_change"]
    cost: str
    change: Amount
    lines: list[MovedLine]
    values: dict[str, str]


class ProductsFrame(Answering):
    type: Literal["products"]
    total: int
    products: list[Configuration]
    counts: dict[str, dict[str, int]]


class Share(BaseModel):
    costs: dict[str, Amount]
    fixed: bool


class InstancesFrame(Answering):
    type: Literal["instances"]
    instances: dict[str, Share]


class NoticeFrame(BaseModel):
    type: Literal["notice"]
    id: None
    event: Literal["version", "withdrawn", "reinstated"]
    version: int


class ErrorFrame(Problem):
    type: Literal["error"]
    id: RequestId | None
    repairs: tuple[Repair, ...] = ()
    nearest: Nearest | None = None
    explanation: Explanation | None = None
    incomplete: tuple[Shortfall, ...] = ()


REPLIES = (
    ModelFrame, DomainsFrame, *map(_layer_frame, LAYERS), DoneFrame,
    WhyFrame, RepairsFrame, ConfigurationFrame, ConfigurationsFrame, AlternativesFrame,
    CurveFrame, CountsFrame, ProbabilitiesFrame, StatesFrame, NoticeFrame, ErrorFrame,
    BillFrame, PriceChangeFrame, ProductsFrame, InstancesFrame,
)  # fmt: skip


class Request(RootModel[AnyRequest]):
    """A frame from the client."""


class Reply(RootModel[Union[*REPLIES]]):  # type: ignore[valid-type]
    """A frame from the server."""


def describe_frames() -> dict[str, Any]:
    roots, definitions = models_json_schema([(Request, "validation"), (Reply, "validation")])
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "Pickwise frames, version 1",
        "anyOf": list(roots.values()),
        **definitions,
    }
