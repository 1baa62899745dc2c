"""Materials, free texts, picture layers and translations, and how they are stored."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple, dataclass, field, replace
from typing import Any

from pickwise.model.expressions import Expr
from pickwise.model.variables import Display, Variable

Code = tuple[str | int, ...]  # pieces of text, and variables that stand for their values
Phrasebook = Mapping[str, Mapping[str, str]]  # a text's translation, by where the text stands


@dataclass(frozen=True, slots=True, eq=False)
class When:
    """A condition, with its author's words in CP."""

    test: Expr
    source: str = ""


@dataclass(frozen=True, slots=True, eq=False)
class Material:
    """A line of the bill of materials. `quantity` divides by zero where it has no result."""

    code: Code
    quantity: Expr  # times ten to the power of `decimals`
    decimals: int = 0
    label: str = ""
    unit: str = ""
    source: str = ""  # of the quantity
    when: When | None = None


@dataclass(frozen=True, slots=True, eq=False)
class FreeText:
    """Something that the buyer types, such as an engraving."""

    name: str
    length: int  # the most characters
    display: Display = Display()
    section: str = ""
    required: bool = False
    when: When | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Picture:
    """One layer of the product's picture: an `image`, or else that of a `variable`'s value."""

    image: str
    variable: str
    when: When | None = None


@dataclass(frozen=True, slots=True, eq=False)
class Sales:
    """`articles` has the codes of whole products, which are given as their values' positions."""

    materials: tuple[Material, ...] = ()
    texts: tuple[FreeText, ...] = ()
    pictures: tuple[Picture, ...] = ()
    articles: Mapping[tuple[int, ...], str] = field(default_factory=dict)
    languages: Mapping[str, Phrasebook] = field(default_factory=dict)


def pack_sales(sales: Sales, pack: Callable[[list[Expr]], Any], is_outline: bool) -> dict[str, Any]:
    """As plain data, without the parts that are empty. An outline has no materials."""

    def when(condition: When | None) -> list[Any] | None:
        return [pack([condition.test]), condition.source] if condition else None

    parts = {
        "texts": [
            [t.name, t.length, astuple(t.display), t.section, t.required, when(t.when)]
            for t in sales.texts
        ],
        "pictures": [[each.image, each.variable, when(each.when)] for each in sales.pictures],
        "languages": sales.languages,
    }
    if not is_outline:
        parts["articles"] = list(sales.articles.items())
        parts["materials"] = [
            [m.code, pack([m.quantity]), m.decimals, m.label, m.unit, m.source, when(m.when)]
            for m in sales.materials
        ]
    return {name: part for name, part in parts.items() if part}


def unpack_sales(
    fields: Mapping[str, Any], variables: Sequence[Variable], unpack: Callable[[Any], Expr]
) -> Sales:
    """Unsound data raises `ValueError`, `TypeError` or `LookupError`."""

    def when(data: Any) -> When | None:
        return When(unpack(data[0]), *_of(str, data[1])) if data else None

    def piece(part: str | int) -> str | int:
        if type(part) is not str and _of(int, part)[0] not in range(len(variables)):
            raise ValueError("there is no such variable")
        return part

    def material(code: Any, quantity: Any, decimals: int, *rest: Any) -> Material:
        label, unit, source = _of(str, *rest[:3])
        places = range(101).index(decimals)
        pieces = tuple(map(piece, code))
        return Material(pieces, unpack(quantity), places, label, unit, source, when(rest[3]))

    def text(name: str, length: int, display: Any, section: str, *rest: Any) -> FreeText:
        _of(str, name, section, *display)
        _of(int, length)
        return FreeText(name, length, Display(*display), section, bool(rest[0]), when(rest[1]))

    def picture(image: str, variable: str, test: Any) -> Picture:
        if variable and all(each.name != variable for each in variables):
            raise ValueError("there is no such variable")
        return Picture(_of(str, image)[0], variable, when(test))

    sales = Sales(
        tuple(material(*entry) for entry in fields.get("materials", ())),
        tuple(text(*entry) for entry in fields.get("texts", ())),
        tuple(picture(*entry) for entry in fields.get("pictures", ())),
        {_of(int, *row): _of(str, code)[0] for row, code in fields.get("articles", ())},
    )
    languages = {
        _of(str, language)[0]: {text: dict(entry) for text, entry in dict(book).items()}
        for language, book in dict(fields.get("languages", {})).items()
    }
    for entry in (entry for book in languages.values() for entry in book.values()):
        _of(str, next(iter(entry), None), *entry.values())
    return replace(sales, languages=languages)


def _of(kind: type, *items: Any) -> tuple[Any, ...]:
    if any(type(item) is not kind for item in items):
        raise TypeError(f"expected {kind.__name__}")
    return items
