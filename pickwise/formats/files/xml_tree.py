"""XML as a tree whose elements know their lines. Entities are refused, never expanded."""

from dataclasses import dataclass, field
from typing import NoReturn
from xml.parsers import expat

from pickwise.errors import InputError, Location
from pickwise.formats.files import limits
from pickwise.formats.files.text import Text


@dataclass(slots=True, eq=False, repr=False)
class Element:
    """`texts` has the text before each child, and that after the last."""

    tag: str
    attributes: dict[str, str]
    location: Location
    children: list["Element"] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)
    text_line: int = 0  # where `text` starts, in an element without children

    @property
    def text(self) -> str:
        return " ".join(self.texts).strip()

    def find(self, tag: str) -> "Element | None":
        return next((child for child in self.children if child.tag == tag), None)

    def find_all(self, *path: str) -> list["Element"]:
        found = [self]
        for tag in path:
            found = [child for parent in found for child in parent.children if child.tag == tag]
        return found

    def child(self, tag: str) -> "Element":
        return self.find(tag) or self.refuse(f"<{self.tag}> needs a <{tag}> inside")

    def attribute(self, name: str) -> str:
        if name not in self.attributes:
            self.refuse(f"<{self.tag}> needs the attribute {name!r}")
        return self.attributes[name]

    def allow_only(self, *tags: str) -> None:
        for child in self.children:
            if child.tag not in tags:
                child.refuse(f"<{child.tag}> is not supported inside <{self.tag}>")

    def refuse(self, message: str) -> NoReturn:
        raise InputError(message, self.location)


class _TreeBuilder:
    def __init__(self, text: Text) -> None:
        self._name = text.name
        # XML allows nothing before its prolog, but real files have blank lines there.
        self._content = text.content.lstrip()
        self._skipped_lines = text.content.count("\n", 0, len(text.content) - len(self._content))
        self._open = [Element("", {}, Location(text.name))]
        self._element_count = 0
        self._chunks: list[str] = []
        self._parser = expat.ParserCreate("utf-8")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._chunks.append
        self._parser.EntityDeclHandler = self._parser.SkippedEntityHandler = self._refuse_entity

    def parse(self) -> Element:
        try:
            self._parser.Parse(self._content, True)
        except expat.ExpatError as error:
            message = f"this is not well-formed XML: {expat.ErrorString(error.code)}"
            raise InputError(message, self._location()) from error
        finally:
            del self._parser  # its handlers refer back here, which would keep the tree alive
        return self._open[0].children[0]

    def _location(self) -> Location:
        line = self._parser.CurrentLineNumber + self._skipped_lines
        return Location(self._name, line, self._parser.CurrentColumnNumber + 1)

    def _flush_text(self) -> None:
        self._open[-1].texts.append("".join(self._chunks).strip())
        self._chunks.clear()

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._flush_text()
        element = Element(tag.rpartition(":")[2], attributes, self._location())
        self._element_count += 1
        limits.NESTING.check(len(self._open), element.location)
        limits.ELEMENTS.check(self._element_count, element.location)
        self._open[-1].children.append(element)
        self._open.append(element)

    def _end(self, _tag: str) -> None:
        line_breaks = "".join(self._chunks).lstrip().count("\n")
        self._open[-1].text_line = (
            self._parser.CurrentLineNumber + self._skipped_lines - line_breaks
        )
        self._flush_text()
        self._open.pop()

    def _refuse_entity(self, name: str, *_: object) -> None:
        message = f"XML entities are not supported; write out &{name}; where it is used"
        raise InputError(message, self._location())


def parse_xml(text: Text) -> Element:
    return _TreeBuilder(text).parse()
