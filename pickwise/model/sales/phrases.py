"""Takes a model's texts apart into the phrases that a translator sees, and joins them again.

An instance's texts are put together from its type's, so `Bag 2 > Colour` needs `Bag` and `Colour`.
"""

import re
from collections.abc import Callable, Iterable

from pickwise.model.components import SEPARATOR, Component, within

Say = Callable[[str, str], str]  # a phrase and where it stands, to the words in its place

BASE, NO = "Base", "no"  # a bill's own words
THIS = "{this}"  # in a message, the instance

_LANGUAGE = re.compile(r"[A-Za-z]{2,3}(?:[-_][A-Za-z0-9]{2,8}){0,3}")


def language_tag(text: str) -> str | None:
    """`de_ch` as `de-CH`; None for what is no tag."""
    if not _LANGUAGE.fullmatch(text.strip()):
        return None
    first, *others = re.split("[-_]", text.strip().lower())
    cased = ({2: part.upper(), 4: part.title()}.get(len(part), part) for part in others)
    return "-".join((first, *cased))


def closest_language(wanted: Iterable[str], known: Iterable[str]) -> str:
    """The first wish that is known, if need be without its region or with another; else ""."""
    known = list(known)
    for tag in filter(None, map(language_tag, wanted)):
        first = tag.partition("-")[0]
        relatives = (other for other in known if other.partition("-")[0] == first)
        for candidate in (tag, tag.rpartition("-")[0], first, *relatives):
            if candidate in known:
                return candidate
    return ""


class Phrases:
    """Puts each phrase of a label or a message through `say`."""

    def __init__(self, components: Iterable[Component], say: Say) -> None:
        self._say = say
        self._labels = {instance.label for instance in within(components)}
        label = "|".join(map(re.escape, sorted(self._labels, key=len, reverse=True)))
        self._titles = re.compile(rf"(?<!\w)(?:{label})(?:(?:{SEPARATOR}| and )(?:{label}))*(?!\w)")

    def text(self, text: str, where: str) -> str:
        return text and self._say(text, where)

    def label(self, label: str, where: str) -> str:
        if not self._labels:
            return self.text(label, where)
        return SEPARATOR.join(self._part(part, where) for part in label.split(SEPARATOR))

    def message(self, message: str, where: str) -> str:
        if not self._labels or not (found := self._titles.search(message)):
            return self.text(message, where)
        who = " & ".join(self.label(title, where) for title in found[0].split(" and "))
        if message.startswith(f"{found[0]}: "):
            return f"{who}: {self.text(message[found.end() + 2 :], where)}"
        template = message.replace(found[0], THIS)
        said = self.text(template, where)
        return said.replace(THIS, who)

    def _part(self, part: str, where: str) -> str:
        name, _, number = part.rpartition(" ")
        is_numbered = name and number.isdigit() and part in self._labels
        return f"{self.text(name, where)} {number}" if is_numbered else self.text(part, where)
