"""The methods of `ModelBuilder` for materials, free texts, picture layers and translations."""

from collections.abc import Mapping

from pickwise.errors import InputError
from pickwise.formats.builder.formula import Formula, Operand
from pickwise.formats.builder.shared import Shared, caller
from pickwise.formats.draft.ledger import LateCondition
from pickwise.formats.draft.sales import DEFAULT_LENGTH, StatedMaterial, StatedPicture, StatedText
from pickwise.formats.files.source import located
from pickwise.model import Display


class SalesBuilder:
    _shared: Shared

    def material(
        self,
        code: str,
        quantity: Operand = 1,
        *,
        label: str = "",
        unit: str = "",
        when: Formula | str | None = None,
    ) -> None:
        """A line of the bill of materials. In `code`, `{variable}` stands for its value."""
        number = self._shared.number(quantity)
        stated = StatedMaterial(code, number, label, unit, self._when(when), caller())
        self._shared.draft.sales.materials.append(stated)

    def text(
        self,
        name: str,
        *,
        length: int = DEFAULT_LENGTH,
        label: str = "",
        description: str = "",
        section: str = "",
        required: bool = False,
        when: Formula | str | None = None,
    ) -> None:
        """Something that the buyer types, which takes no part in the rules."""
        traits = length, Display(label, description), section, required
        self._shared.draft.sales.texts.append(StatedText(name, *traits, self._when(when), caller()))

    def picture(self, image: str | Formula, *, when: Formula | str | None = None) -> None:
        """The next layer of the product's picture: an image, or that of a variable's value."""
        draft = self._shared.draft
        if isinstance(image, str):
            shown = image, ""
        else:
            shown = "", draft.variables[self._shared.index_of(image)].name
        draft.sales.pictures.append(StatedPicture(*shown, self._when(when), caller()))

    def translate(self, language: str, texts: Mapping[str, str], *, where: str = "") -> None:
        """Give each text its translation. With `where`, it differs there from other places."""
        draft = self._shared.draft
        with located(caller()):
            if draft.structure.is_type:
                raise InputError("translate a component with its product's builder")
            for text, translation in texts.items():
                draft.sales.translate(language, text, where, translation)

    def _when(self, when: Formula | str | None) -> LateCondition | None:
        return None if when is None else self._shared.condition(when)
