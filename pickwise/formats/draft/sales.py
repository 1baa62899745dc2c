"""Materials, free texts, picture layers and translations, while a model is being read."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from pickwise.errors import InputError, Location
from pickwise.formats.draft.dependencies import Number
from pickwise.formats.draft.ledger import LateCondition, source_of
from pickwise.formats.draft.ratio import Ratio
from pickwise.formats.files import limits
from pickwise.formats.files.source import located
from pickwise.formats.files.text import quoted
from pickwise.model import Display, Expr, Op
from pickwise.model.sales.parts import Code, FreeText, Material, Picture, Sales, When
from pickwise.model.sales.phrases import language_tag
from pickwise.model.total import as_expression

if TYPE_CHECKING:
    from pickwise.formats.draft.draft import Draft

DEFAULT_LENGTH = 100  # characters: a long line

_PIECE = re.compile(r"\{\{|\}\}|\{([^{}]*)\}|[^{}]+|[{}]")


@dataclass(frozen=True)
class StatedMaterial:
    """`variable_of` finds what a name in braces stands for, if that is no plain variable."""

    code: str
    quantity: Callable[[], Number]
    label: str = ""
    unit: str = ""
    when: LateCondition | None = None
    location: Location | None = None
    variable_of: Callable[[str], int] | None = None


@dataclass(frozen=True)
class StatedText:
    name: str
    length: int = DEFAULT_LENGTH
    display: Display = Display()
    section: str = ""
    required: bool = False
    when: LateCondition | None = None
    location: Location | None = None


@dataclass(frozen=True)
class StatedPicture:
    """An `image`, or else the `variable` whose value's image is shown."""

    image: str
    variable: str = ""
    when: LateCondition | None = None
    location: Location | None = None


@dataclass
class StatedSales:
    materials: list[StatedMaterial] = field(default_factory=list)
    texts: list[StatedText] = field(default_factory=list)
    pictures: list[StatedPicture] = field(default_factory=list)
    articles: dict[tuple[int, ...], str] = field(default_factory=dict)
    languages: dict[str, dict[str, dict[str, str]]] = field(default_factory=dict)

    @property
    def has_formulas(self) -> bool:
        return bool(self.materials or self.texts or self.pictures)

    def translate(self, language: str, text: str, where: str, translation: str) -> None:
        if (tag := language_tag(language)) is None:
            raise InputError(f"{quoted(language)} is no language; write one as in de or pt-BR")
        if not (text and translation):
            return
        entry = self.languages.setdefault(tag, {}).setdefault(text, {})
        limits.LANGUAGES.check(len(self.languages))
        if entry.setdefault(where, translation) != translation:
            raise InputError(
                f"{quoted(text)} has two translations into {tag}; keep one, or say `where`"
            )

    def finish(self, draft: "Draft") -> Sales:
        finisher = _Finisher(draft)
        limits.SALES.check(len(self.materials) + len(self.texts) + len(self.pictures))
        return Sales(
            tuple(map(finisher.material, self.materials)),
            tuple(map(finisher.text, self.texts)),
            tuple(finisher.picture(each) for each in self.pictures if each.image or each.variable),
            self.articles,
            self.languages,
        )


class _Finisher:
    def __init__(self, draft: "Draft") -> None:
        self._draft = draft
        self._names = {*draft.indices, *draft.dependencies.definitions}

    def material(self, stated: StatedMaterial) -> Material:
        draft = self._draft
        with located(stated.location), draft.dependencies.for_buyers("a material"):
            ratio = Ratio.of(stated.quantity())
            draft.formulas.spans.of(Expr(Op.ADD, (ratio.numerator, ratio.denominator)))
            if (places := ratio.places) is None:
                raise InputError("this quantity would need rounding; write it as in round(x, 2)")
            quantity, source = draft.as_shown(ratio.scaled(places)), source_of(stated.quantity)
            shown = stated.label, stated.unit
            return Material(
                self._code(stated), quantity, places, *shown, source, self._when(stated)
            )

    def _code(self, stated: StatedMaterial) -> Code:
        if not stated.code.strip() or not stated.code.isprintable():
            raise InputError("a material needs a code on one line")
        pieces: list[str | int] = []
        for piece in _PIECE.finditer(stated.code):
            if piece[0] in ("{", "}"):
                message = (
                    f"a brace in {quoted(stated.code)} has no partner; write it twice to keep it"
                )
                raise InputError(message)
            if piece[1] is None or self._draft.structure:  # a blueprint's names mean nothing yet
                pieces.append(piece[0] if self._draft.structure else _undoubled(piece[0]))
            else:
                name = piece[1] if piece[1] in self._draft.indices else piece[1].strip()
                pieces.append((stated.variable_of or self._draft.index_of)(name))
        return tuple(pieces)

    def text(self, stated: StatedText) -> FreeText:
        with located(stated.location), self._draft.dependencies.for_buyers("a free text"):
            if not stated.name or not stated.name.isprintable():
                raise InputError("a free text needs a name on one line")
            if stated.name in self._names:
                raise InputError(f"{quoted(stated.name)} is declared twice; rename one")
            if stated.length < 1:
                raise InputError(f"the `length` of {quoted(stated.name)} must be 1 or more")
            limits.TEXT_LENGTH.check(stated.length)
            self._names.add(stated.name)
            traits = stated.display, stated.section, stated.required
            return FreeText(stated.name, stated.length, *traits, self._when(stated))

    def picture(self, stated: StatedPicture) -> Picture:
        with located(stated.location), self._draft.dependencies.for_buyers("a picture"):
            if stated.variable and not self._draft.structure:
                self._draft.index_of(stated.variable)
            return Picture(stated.image, stated.variable, self._when(stated))

    def _when(self, stated: StatedMaterial | StatedText | StatedPicture) -> When | None:
        if stated.when is None:
            return None
        condition = stated.when() if callable(stated.when) else stated.when
        return When(as_expression(condition), source_of(stated.when))


def _undoubled(piece: str) -> str:
    return piece[0] if piece in ("{{", "}}") else piece
