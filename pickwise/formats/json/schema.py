"""The shape of a model in JSON. `model.schema.json` is what `schema()` returns."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    PrivateAttr,
    model_validator,
)

from pickwise.errors import Location

Value = str | int | bool


class Entry(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid", allow_inf_nan=False)

    _location: Location | None = PrivateAttr(None)

    @model_validator(mode="wrap")
    @classmethod
    def _keep_location(cls, data: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        entry = handler(data)
        entry._location = getattr(data, "location", None)
        return entry

    @property
    def location(self) -> Location | None:
        return self._location


class Shown(Entry):
    label: str = ""
    description: str = ""
    image: str = Field("", description="A URL, or a file in the model's folder.")


class ShownValue(Shown):
    value: str | int


class VariablePart(Shown):
    """An integer has `range` or only numbers as `values`. With neither, it is a Boolean."""

    name: str
    values: list[str | int | ShownValue] | None = None
    range: Annotated[list[int], Field(min_length=2, max_length=2)] | None = None
    section: str = ""
    default: Value | None = None
    hidden: bool = False
    parent: str = Field("", description="The variable above this one in a feature tree.")
    group: str = Field("", description="Booleans that share a group are shown as one choice.")


class TablePart(Entry):
    """A cell is a value, a list of values, or null for any value."""

    variables: list[str]
    rows: list[list[Value | list[Value] | None]]


class ConditionPart(Entry):
    """Exactly one of `expression`, `allow` and `forbid`."""

    expression: str | None = Field(None, description="An expression in the CP language.")
    allow: TablePart | None = None
    forbid: TablePart | None = None


class RulePart(ConditionPart):
    """What every product must meet: exactly one of `expression`, `allow` and `forbid`."""

    name: str = ""
    message: str = Field("", description="What a buyer is told when this rule is in the way.")


class AmountPart(ConditionPart):
    """An amount that is added where `expression`, `allow` or `forbid` holds."""

    amount: float
    label: str = ""


class CostPart(Entry):
    name: str
    label: str = ""
    unit: str = ""
    base: float = 0
    values: dict[str, dict[str, float]] = Field({}, description="Amounts by variable and value.")
    conditional: list[AmountPart] = []


class ModelPart(Shown):
    """A product range for the Pickwise configurator."""

    model_config = ConfigDict(title="Pickwise model")

    schema_url: str = Field("", alias="$schema")
    version: Literal[1] = Field(1, description="The version of this form.")
    variables: list[VariablePart]
    rules: list[RulePart] = []
    costs: list[CostPart] = []


def schema() -> dict[str, Any]:
    dialect = "https://json-schema.org/draft/2020-12/schema"
    return {"$schema": dialect, **ModelPart.model_json_schema()}
