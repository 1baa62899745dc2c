"""Free texts: what may be typed, and when it is asked for."""

import unicodedata

from pickwise.errors import InputError, suggest
from pickwise.model import Model
from pickwise.session.billing.certainty import Certainty

# Controls and line breaks, halves of a pair, and what would turn the text around it backwards.
_REFUSED_KINDS = ("Cc", "Cs", "Zl", "Zp")
_OVERRIDES = frozenset(map(chr, (*range(0x202A, 0x202F), *range(0x2066, 0x206A))))


def read_text(outline: Model, name: object, text: object) -> tuple[int, str]:
    """A free text's index, and the text with its accents composed."""
    names = [each.name for each in outline.sales.texts]
    if name not in names:
        raise InputError(f"there is no free text {str(name)[:100]!r}{suggest(str(name), names)}")
    index = names.index(str(name))
    if not isinstance(text, str):
        raise InputError(f"{name!r} takes text, not {type(text).__name__}")
    most = outline.sales.texts[index].length
    # No character comes apart into more than four, and composing many marks is slow.
    composed = unicodedata.normalize("NFC", text) if len(text) <= 4 * most else text
    if len(composed) > most:
        raise InputError(f"{name!r} takes up to {most:,} characters, not {len(composed):,}")
    if any(unicodedata.category(c) in _REFUSED_KINDS or c in _OVERRIDES for c in composed):
        raise InputError(f"{name!r} takes one line, without control characters")
    return index, composed


def asked(outline: Model, known: Certainty) -> list[int]:
    """The free texts whose conditions are certain to hold."""
    texts = enumerate(outline.sales.texts)
    return [index for index, text in texts if not text.when or known.truth(text.when.test)]
