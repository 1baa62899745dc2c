"""What a client may send. These classes both check requests and give their JSON Schema."""

from typing import Annotated, Any, Literal, get_args

from pydantic import Field, TypeAdapter, ValidationError

from pickwise.errors import suggest
from pickwise.session.billing.listing import MAX_PAGE
from pickwise.session.questions.measures import DEFAULT_STRETCHES, MAX_STRETCHES
from pickwise_server.errors import BadRequestError, invalid
from pickwise_server.protocol.encodings import Frame
from pickwise_server.shapes import (
    AudienceFields,
    Ends,
    Number,
    Shape,
    StateFields,
    Value,
    VersionNumber,
)

MAX_RESULTS = 1000  # the best products are found one by one
MAX_REPAIRS = 50  # each takes an optimisation of its own
MAX_ALTERNATIVES = 64  # variables; each takes a whole answer, and a screen shows fewer

RequestId = int | Annotated[str, Field(max_length=200)] | Number
CostPair = Annotated[list[str], Field(min_length=2, max_length=2)]
ResultCount = Annotated[int, Field(ge=1, le=MAX_RESULTS)]


class Request(Shape):
    id: RequestId


class LiveState(StateFields):
    """Suggestions belong to a session. What is saved has them as choices."""

    suggested: list[str] = Field(default_factory=list)

    def plain_state(self) -> dict[str, Any]:
        return super().plain_state() | {"suggested": self.suggested}


class AboutValue(Request):
    variable: str
    value: Value


class LayerChoices(Request):
    frontier: CostPair | None = None
    epsilon: Annotated[Number, Field(gt=0, le=1)] | None = None


class Open(LayerChoices, LiveState, AudienceFields):
    op: Literal["open"]
    model: str
    version: VersionNumber | None = None
    engine: Literal["auto", "diagram", "search"] = "auto"
    notices: bool = False
    withdrawals: bool = False
    preview: str | None = None
    lowest: bool = False
    ranges: bool = False
    lines: bool = False
    shop: bool = False
    components: bool = False
    token: str | None = None


class Refresh(LayerChoices):
    op: Literal["refresh"]


class Mark(AboutValue):
    op: Literal["set", "exclude", "include"]


class Unset(Request):
    op: Literal["unset"]
    variable: str


class Choose(Request):
    op: Literal["choose", "suggest"]
    choices: dict[str, Value]


class Keep(Request):
    op: Literal["keep"]
    variable: str
    values: list[Value]


class Add(Request):
    op: Literal["add"]
    component: str


class AboutInstance(Request):
    op: Literal["duplicate", "remove"]
    instance: str


class Write(Request):
    op: Literal["write"]
    name: str
    text: str


class Narrow(Request, Ends):
    op: Literal["narrow"]
    variable: str


class Bound(Request):
    op: Literal["bound"]
    cost: str
    min: Number | None = None
    max: Number | None = None


class OfferedRepair(Shape):
    give_up: StateFields
    take: StateFields
    costs: dict[str, Number] = Field(default_factory=dict)
    moves: dict[str, str] = Field(default_factory=dict)


class Apply(Request):
    op: Literal["apply"]
    repair: OfferedRepair


class Restore(Request, LiveState):
    op: Literal["restore"]


class Travel(Request):
    op: Literal["undo", "redo", "reset"]


class Why(Request):
    op: Literal["why"]
    variable: str
    value: Value | None = None
    instead: bool = False
    rules: bool = True


class Repairs(AboutValue):
    op: Literal["repairs"]
    limit: Annotated[int, Field(ge=1, le=MAX_REPAIRS)] = 5


class Complete(Request):
    op: Literal["complete"]
    cost: str | None = None
    maximize: bool = False


class Best(Request):
    op: Literal["best"]
    cost: str
    k: ResultCount = 5
    maximize: bool = False


class Point(Request):
    op: Literal["point"]
    point: Annotated[list[Number], Field(min_length=2, max_length=2)]
    costs: CostPair | None = None


class Alternatives(Request):
    op: Literal["alternatives"]
    variables: Annotated[list[str], Field(max_length=MAX_ALTERNATIVES)]
    subtrees: bool = False


class Curve(Request, Ends):
    op: Literal["curve"]
    variable: str
    stretches: Annotated[int, Field(ge=1, le=MAX_STRETCHES)] = DEFAULT_STRETCHES


class Probabilities(Request):
    op: Literal["probabilities"]
    weights: dict[str, dict[str, Number]] = Field(default_factory=dict)


class Sample(Request):
    op: Literal["sample"]
    n: ResultCount = 1
    seed: Annotated[int, Field(ge=0, lt=2**63)] | None = None


class Overview(Request):
    op: Literal["counts", "states"]


class WholeBill(Request):
    op: Literal["bill"]


class Instances(Request):
    op: Literal["instances"]


class PriceChange(Request):
    op: Literal["price_change"]
    cost: str
    since: LiveState


class Products(Request):
    op: Literal["products"]
    sort: str | None = None
    descending: bool = False
    offset: Annotated[int, Field(ge=0, lt=2**31)] = 0
    limit: Annotated[int, Field(ge=1, le=MAX_PAGE)] = 20


Change = (
    Refresh
    | Mark
    | Unset
    | Choose
    | Keep
    | Add
    | AboutInstance
    | Write
    | Narrow
    | Bound
    | Apply
    | Restore
    | Travel
)
Question = (
    Why
    | Repairs
    | Complete
    | Best
    | Point
    | Alternatives
    | Curve
    | Probabilities
    | Sample
    | Overview
    | WholeBill
    | PriceChange
    | Products
    | Instances
)
AnyRequest = Open | Change | Question

REQUESTS: dict[str, type[AnyRequest]] = {
    op: kind for kind in get_args(AnyRequest) for op in get_args(kind.model_fields["op"].annotation)
}
_ID: TypeAdapter[RequestId] = TypeAdapter(RequestId, config={"strict": True})


def parse(frame: Frame) -> AnyRequest:
    op = frame.get("op")
    if not isinstance(op, str):
        raise BadRequestError(f"a request needs an 'op', one of {', '.join(REQUESTS)}")
    if op not in REQUESTS:
        raise BadRequestError(f"there is no op {op[:100]!r}{suggest(op, REQUESTS)}")
    try:
        return REQUESTS[op].model_validate(frame)
    except ValidationError as error:
        raise invalid(error) from None


def id_of(frame: Frame) -> RequestId | None:
    """The id of a request that may be malformed otherwise."""
    try:
        return _ID.validate_python(frame.get("id"))
    except ValidationError:
        return None
