"""Shapes of data that WebSocket requests and HTTP bodies share."""

from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

from pickwise.errors import Location

Number = int | Annotated[float, Field(allow_inf_nan=False)]
Value = str | bool | Number
LanguageTag = Annotated[str, Field(max_length=50)]
VersionNumber = Annotated[int, Field(ge=1, lt=2**31)]


class Shape(BaseModel):
    """The base of a request's shape: it takes no unknown field, and converts no type."""

    model_config = ConfigDict(strict=True, extra="forbid", defer_build=True)


class Range(Shape):
    min: Number | None = None
    max: Number | None = None


class Ends(Shape):
    """A range of a numeric variable. As text, an end has as many digits as it needs."""

    min: str | Number | None = None
    max: str | Number | None = None


class StateFields(Shape):
    choices: dict[str, Value] = Field(default_factory=dict)
    excluded: dict[str, list[Value]] = Field(default_factory=dict)
    bounds: dict[str, Range] = Field(default_factory=dict)
    narrowed: dict[str, Ends] = Field(default_factory=dict)
    texts: dict[str, str] = Field(default_factory=dict)

    def plain_state(self) -> dict[str, Any]:
        return self.model_dump(include=set(StateFields.model_fields), exclude_none=True)


class AudienceFields(Shape):
    """The costs to show, and the language or the languages that are wished for, best first."""

    costs: Annotated[list[str], Field(max_length=1000)] | None = None
    language: LanguageTag | Annotated[list[LanguageTag], Field(max_length=50)] | None = None


class Problem(BaseModel):
    code: str
    message: str
    location: Location | None = None
