"""A COOM file as it is written: structures, enumerations and behaviors."""

import logging
from dataclasses import dataclass, field
from decimal import Decimal

from pickwise.errors import InputError, Location, UnsupportedError, suggest
from pickwise.formats.coom.formulas import COMPARISONS, SYNONYMS, Node, read_formula, read_path
from pickwise.formats.coom.scanner import Scanner
from pickwise.formats.files import limits
from pickwise.formats.files.source import located
from pickwise.formats.files.text import Text, quoted

PRODUCT = ""  # its name among the structures
ENDLESS = Decimal("Infinity")

_STATEMENTS = ("require", "imply", "default", "combinations", "minimize", "maximize")
_ADVICE = ("prefer", "message", "readonly", "readwrite", "hide")  # none of them removes a product

_log = logging.getLogger(__name__)

Cell = list[tuple[str, Node]] | None  # signs with what they compare to; None matches all


@dataclass
class Feature:
    """`kind` is `num`, `string`, or the name of a type. `most` is None where there is no end."""

    name: str
    kind: str
    location: Location
    least: int = 1
    most: int | None = 1
    unit: str = ""
    decimals: int = 0
    low: Decimal = -ENDLESS
    high: Decimal = ENDLESS


@dataclass
class Enumeration:
    location: Location
    attributes: dict[str, Feature] = field(default_factory=dict)
    options: dict[str, dict[str, Decimal | str]] = field(default_factory=dict)


@dataclass
class Statement:
    """What the structure or enumeration `context` says where all its `conditions` hold."""

    keyword: str
    context: str
    location: Location
    conditions: tuple[Node, ...]
    explanation: str
    operands: list[Node] = field(default_factory=list)
    rows: list[tuple[bool, list[Cell]]] = field(default_factory=list)  # allowed, or forbidden
    priority: int = 0
    text: str = ""
    subject: str = ""  # the text after its keyword


@dataclass
class Document:
    structures: dict[str, dict[str, Feature]] = field(default_factory=dict)
    enumerations: dict[str, Enumeration] = field(default_factory=dict)
    statements: list[Statement] = field(default_factory=list)


@dataclass(frozen=True)
class _Around:
    """What a block of behavior passes on to all inside it."""

    context: str
    defined: dict[str, Node]
    conditions: tuple[Node, ...] = ()
    explanation: str = ""
    text: str = ""
    depth: int = 0


def read_document(text: Text) -> Document:
    scanner, document = Scanner(text), Document()
    while scanner.token:
        location = scanner.location
        with located(location):
            if scanner.accept("product"):
                _read_features(scanner, document.structures.setdefault(PRODUCT, {}))
            elif scanner.accept("structure"):
                name = _new_name(scanner, document)
                _read_features(scanner, document.structures.setdefault(name, {}))
            elif scanner.accept("enumeration"):
                name = _new_name(scanner, document)
                document.enumerations[name] = _read_enumeration(scanner, location)
            elif scanner.accept("behavior"):
                context = scanner.name("a name") if scanner.is_name else PRODUCT
                _read_block(scanner, _Around("" if context == "product" else context, {}), document)
            elif not scanner.accept(";"):
                raise scanner.expected("'product', 'structure', 'enumeration' or 'behavior'")
    if PRODUCT not in document.structures:
        raise InputError("there is no 'product { ... }'", Location(text.name, 1))
    return document


def _new_name(scanner: Scanner, document: Document) -> str:
    name = scanner.name("a name")
    if not name or name in document.structures or name in document.enumerations:
        raise InputError(f"the type {quoted(name)} is declared twice; rename one")
    return name


def _add(features: dict[str, Feature], feature: Feature) -> None:
    if features.setdefault(feature.name, feature) is not feature:
        raise InputError(f"{quoted(feature.name)} is declared twice; rename one", feature.location)


def _read_features(scanner: Scanner, features: dict[str, Feature]) -> None:
    for _ in scanner.entries("{", "}", ";"):
        location = scanner.location
        if scanner.token in ("static", "reference"):
            message = f"{scanner.token!r} is not supported: each instance has one owner"
            raise UnsupportedError(message, location)
        least, most = _read_cardinality(scanner)
        feature = _read_field(scanner, location, needs_kind=True)
        feature.least, feature.most = least, most
        if scanner.accept("/"):
            scanner.count()  # a priority, which only orders a search
        _add(features, feature)


def _read_cardinality(scanner: Scanner) -> tuple[int, int | None]:
    def count() -> int:
        number = scanner.count()
        scanner.accept("x")
        return number

    if not scanner.is_number:
        return 1, 1
    least = count()
    if not scanner.accept(".."):
        return least, least
    return least, None if scanner.accept("*") or not scanner.is_number else count()


def _read_field(scanner: Scanner, location: Location, needs_kind: bool) -> Feature:
    feature = Feature("", scanner.name("a type"), location)
    if feature.kind == "num":
        if scanner.accept("."):
            if scanner.token[:1] != "#":
                raise scanner.expected("a precision as in .##")
            limits.DIGITS.check(decimals := len(scanner.take()))
            feature.decimals = decimals
        feature.unit = scanner.unit()
        if scanner.is_number or scanner.token in ("-", "∞"):
            feature.low = scanner.number()
            scanner.expect("-")
            feature.high = scanner.number()
    elif feature.kind == "string":
        scanner.unit()
        if scanner.is_number:
            scanner.count()
    elif not needs_kind and (scanner.starts_line or not scanner.is_name):
        return Feature(feature.kind, "", location)
    feature.name = scanner.name("the name of a feature")
    return feature


def _read_enumeration(scanner: Scanner, location: Location) -> Enumeration:
    enumeration = Enumeration(location)
    for _ in scanner.entries("{", "}", ";"):
        place = scanner.location
        if scanner.accept("attribute"):
            _add(enumeration.attributes, _read_field(scanner, place, needs_kind=False))
            continue
        name, given = scanner.name("an option"), []
        for _ in scanner.entries("(", ")", ",") if scanner.accept("=") else ():
            given.append(scanner.name("a value") if scanner.is_name else scanner.number())
        if name in enumeration.options:
            raise InputError(f"the option {quoted(name)} is listed twice", place)
        if len(given) != len(enumeration.attributes):
            names = ", ".join(enumeration.attributes) or "there are none"
            message = (
                f"{quoted(name)} needs one value for each attribute ({names}), not {len(given)}"
            )
            raise InputError(message, place)
        enumeration.options[name] = dict(zip(enumeration.attributes, given, strict=True))
        scanner.accept(",")
    return enumeration


def _read_block(scanner: Scanner, around: _Around, document: Document) -> None:
    limits.BLOCK_DEPTH.check(around.depth, scanner.location)
    defined = dict(around.defined)
    for _ in scanner.entries("{", "}", ";"):
        location = scanner.location
        if scanner.accept("define"):
            name = scanner.name("a name")
            scanner.expect("=")
            defined[name] = read_formula(scanner, defined)
            continue
        conditions, explanation, text = around.conditions, around.explanation, around.text
        while scanner.token in ("explanation", "condition", ";"):
            start, keyword = scanner.start, scanner.take()
            if keyword == "explanation":
                explanation = scanner.name("the explanation in quotes")
            elif keyword == "condition":
                conditions += (read_formula(scanner, defined),)
                text += scanner.source_since(start) + " "
        if scanner.token == "{":
            inner = _Around(
                around.context, defined, conditions, explanation, text, around.depth + 1
            )
            _read_block(scanner, inner, document)
        elif scanner.token in _ADVICE:
            _skip_advice(scanner, defined)
        else:
            start = scanner.start
            location = scanner.location if explanation else location
            statement = Statement(scanner.token, around.context, location, conditions, explanation)
            _read_statement(scanner, statement, defined)
            statement.text = text + scanner.source_since(start)
            document.statements.append(statement)


def _skip_advice(scanner: Scanner, defined: dict[str, Node]) -> None:
    location, keyword = scanner.location, scanner.take()
    if scanner.accept("/"):
        scanner.take()
    read_formula(scanner, defined)
    while scanner.is_name and not scanner.starts_line:
        scanner.take()
    _log.warning("%s: %r changes no product, and is passed over", location, keyword)


def _read_statement(scanner: Scanner, statement: Statement, defined: dict[str, Node]) -> None:
    if scanner.token == "exists":
        raise UnsupportedError("'exists' is not supported; count instead", scanner.location)
    if scanner.token not in _STATEMENTS:
        error = scanner.expected(f"'condition' or one of {', '.join(_STATEMENTS)}")
        error.message += suggest(scanner.token, (*_STATEMENTS, "condition", "explanation"))
        raise error
    keyword = scanner.take()
    statement.priority = scanner.count() if scanner.accept("/") else 0
    start = scanner.start
    if keyword == "combinations":
        return _read_table(scanner, statement, defined)
    if keyword in ("imply", "default"):
        statement.operands.append(read_path(scanner))
        scanner.expect("=")
    statement.operands.append(read_formula(scanner, defined))
    statement.subject = scanner.source_since(start)


def _read_table(scanner: Scanner, statement: Statement, defined: dict[str, Node]) -> None:
    def comparison() -> tuple[str, Node]:
        sign = SYNONYMS.get(scanner.token, scanner.token)
        if sign in COMPARISONS:
            scanner.take()
        return sign if sign in COMPARISONS else "==", read_formula(scanner, defined, is_listed=True)

    def cell() -> Cell:
        if scanner.accept("-*-"):
            return None
        return (
            [comparison() for _ in scanner.entries("(", ")", ",")]
            if scanner.token == "("
            else [comparison()]
        )

    statement.operands += (
        read_formula(scanner, defined, True) for _ in scanner.entries("(", ")", ",")
    )
    while scanner.token in ("allow", "forbid", ";"):
        location, keyword = scanner.location, scanner.take()
        if keyword != ";":
            cells = [cell() for _ in scanner.entries("(", ")", ",")]
            if len(cells) != len(statement.operands):
                width = len(statement.operands)
                raise InputError(
                    f"a row needs {width} cells, one for each column, not {len(cells)}", location
                )
            statement.rows.append((keyword == "allow", cells))
