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
from pickwise.formats.draft.sales import DEFAULT_LENGTH

Value = str | int | bool
# JSON forgets a number's last zeros, so a string is for "0.50" and "2.0".
Number = int | float | Annotated[str, Field(pattern=r"^-?[0-9]+(\.[0-9]+)?$")]
# The least and the most. Null is no upper end.
Cardinality = Annotated[list[int | None], Field(min_length=2, max_length=2)]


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
    attributes: dict[str, Number] = Field({}, description="Read in formulas as variable.name.")
    formerly: list[str | int] = Field([], description="What it was called before.")


class VariablePart(Shown):
    """A number has `range`, or only integers as `values`. With neither, it is a Boolean."""

    name: str
    values: list[str | int | ShownValue] | None = None
    range: Annotated[list[Number], Field(min_length=2, max_length=2)] | None = None
    step: Number | None = Field(None, description="Between the values of `range`; else 1.")
    unit: str = ""
    section: str = ""
    default: Value | float | None = None
    hidden: bool = False
    formerly: list[str] = Field([], description="What it was called before.")
    parent: str = Field("", description="The variable above this one in a feature tree.")
    group: str = Field("", description="Booleans that share a group are shown as one choice.")
    component: str = Field("", description="The name of a component, in place of values.")
    count: Cardinality | None = Field(None, description="How many instances it has.")
    choose: Cardinality | None = Field(
        None, description="How many of its values are taken at once."
    )
    when: str = Field("", description="A condition in the CP language: where it applies.")


class DefinitionPart(Shown):
    """A named formula. With a label, a unit or `decimals`, the buyer is shown its value."""

    name: str
    formula: str = Field(description="A formula in the CP language.")
    unit: str = ""
    decimals: int | None = None
    section: str = ""


class GridPart(Entry):
    """What `grid("name", x, y)` looks up, in place of a file. Null is an empty cell."""

    name: str
    columns: list[Number]
    rows: list[Number]
    cells: list[list[Number | None]] = Field(description="One list for each row.")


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


class FormulaPart(Entry):
    """An amount that is worked out for each product."""

    formula: str = Field(description="A formula in the CP language.")
    when: str | None = Field(None, description="A condition in the CP language.")
    label: str = ""


class CostPart(Entry):
    name: str
    label: str = ""
    unit: str = ""
    decimals: int | None = Field(None, description="To which each formula is rounded.")
    internal: bool = Field(False, description="Whether it is kept from buyers.")
    base: float = 0
    values: dict[str, dict[str, float]] = Field({}, description="Amounts by variable and value.")
    conditional: list[AmountPart] = []
    amounts: list[FormulaPart | AmountPart] = []


class DefaultPart(Entry):
    """A default that may be worked out, or have a condition. Each part is in the CP language."""

    variable: str
    value: str
    when: str = ""


class MaterialPart(Entry):
    """A line of the bill of materials. In `code`, `{variable}` stands for its value."""

    code: str
    quantity: str | int | float = Field(1, description="A formula in the CP language.")
    label: str = ""
    unit: str = ""
    when: str = Field("", description="A condition in the CP language.")


class TextPart(Entry):
    """Something that the buyer types, which takes no part in the rules."""

    name: str
    label: str = ""
    description: str = ""
    section: str = ""
    length: int = Field(DEFAULT_LENGTH, description="The most characters.")
    required: bool = False
    when: str = Field("", description="A condition in the CP language: where it is asked.")


class PicturePart(Entry):
    """A layer of the product's picture: an `image`, or that of a `variable`'s value."""

    image: str = ""
    variable: str = ""
    when: str = Field("", description="A condition in the CP language.")


class TranslationPart(Entry):
    language: str
    text: str
    translation: str
    where: str = Field("", description="The variable or cost, for a text with several meanings.")


class BodyPart(Shown):
    variables: list[VariablePart]
    definitions: list[DefinitionPart] = []
    rules: list[RulePart] = []
    costs: list[CostPart] = []
    grids: list[GridPart] = []
    defaults: list[DefaultPart] = []
    materials: list[MaterialPart] = []
    texts: list[TextPart] = []
    pictures: list[PicturePart] = []


class ComponentPart(BodyPart):
    """A type of component. A variable whose `component` names it holds its instances."""

    name: str


class ModelPart(BodyPart):
    """A product range for the Pickwise configurator."""

    model_config = ConfigDict(title="Pickwise model")

    schema_url: str = Field("", alias="$schema")
    version: Literal[1] = Field(1, description="The version of this form.")
    components: list[ComponentPart] = []
    translations: list[TranslationPart | str] = Field([], description="A string names a sheet.")
    test_sheets: list[str] = Field(
        [], alias="validate", description="Sheets of orders or test cases that it must pass."
    )


def schema() -> dict[str, Any]:
    dialect = "https://json-schema.org/draft/2020-12/schema"
    return {"$schema": dialect, **ModelPart.model_json_schema()}
