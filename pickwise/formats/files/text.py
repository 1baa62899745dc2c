"""From a file's bytes to its text, and from a place in that text to a line and column."""

import bisect
import bz2
import codecs
import gzip
import io
import lzma
import re
import unicodedata
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from pickwise.errors import InputError, Location
from pickwise.formats.files import limits

EXCERPT_LENGTH = 240

_ARCHIVES: dict[bytes, Callable[[io.BytesIO], io.BufferedIOBase]] = {
    rb"\x1f\x8b": lambda stream: gzip.GzipFile(fileobj=stream),
    rb"\xfd7zXZ\x00|\x5d\x00\x00": lzma.LZMAFile,
    rb"BZh[1-9]1AY&SY": bz2.BZ2File,
}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",  # before UTF-16, whose mark it starts with
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_DECLARED_ENCODING = re.compile(rb"\s*<\?xml[^>]{0,100}encoding\s*=\s*[\"']([\w.-]+)")
_UTF8_SEQUENCE = re.compile(rb"[\xc2\xc3][\x80-\xbf]|\xe2[\x80-\xbf]{2}")
# Russian, Greek or Chinese read as Windows-1252: Western words have no such runs of accents.
_OTHER_CODE_PAGE = re.compile(r"([^\0-\xa0])(?!\1)[^\0-\xa0]{3}")


def unpack(data: bytes, name: str) -> bytes:
    """Undo gzip, xz, lzma or bzip2, whatever the file is called."""
    for magic, open_archive in _ARCHIVES.items():
        if re.match(magic, data):
            try:
                return open_archive(io.BytesIO(data)).read(limits.BYTES.most + 1)
            except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
                message = f"the compressed file is damaged or cut short ({error})"
                raise InputError(message, Location(name)) from error
    return data


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return None


def _legacy_encoding(data: bytes) -> str:
    """The encoding of a file without a mark that is not UTF-8."""
    declared = _DECLARED_ENCODING.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return declared[1].decode()
    # Read as Windows-1252, a damaged UTF-8 file would have all its accents garbled.
    return "utf-8" if _UTF8_SEQUENCE.search(data) else "cp1252"


def decode(data: bytes, name: str) -> str:
    """Return the text with plain line ends, composed accents and no byte-order mark."""
    encoding = _marked_encoding(data)
    try:
        try:
            text = data.decode(encoding or "utf-8")
        except UnicodeDecodeError:
            text = data.decode(encoding := encoding or _legacy_encoding(data))
    except (UnicodeError, LookupError) as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        message = f"this is not readable as {encoding} text; save the file as UTF-8"
        raise InputError(message, Location(name, line)) from error
    if "\0" in text:
        raise InputError("this is a binary file, not a model or a sheet", Location(name))
    if encoding == "cp1252" and (garbled := _OTHER_CODE_PAGE.search(text)):
        message = "this text is in a code page other than Windows-1252; save the file as UTF-8"
        raise Text(name, text).error(message, garbled.start())
    text = unicodedata.normalize("NFC", text.lstrip("\ufeff").rstrip("\x1a"))
    return text.replace("\r\n", "\n").replace("\r", "\n")


def excerpt(text: str, length: int = EXCERPT_LENGTH) -> str:
    """The text on one line, shortened if it is long."""
    line = " ".join(text[: 8 * length].split())
    return line if max(len(line), len(text) // 8) <= length else line[:length] + " ..."


def quoted(text: str) -> str:
    """A user's word, for a message."""
    return repr(excerpt(text, 60))


@dataclass(frozen=True)
class Text:
    name: str
    content: str

    @cached_property
    def _line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.content))]

    def location(self, offset: int) -> Location:
        line = bisect.bisect_right(self._line_starts, offset)
        return Location(self.name, line, offset - self._line_starts[line - 1] + 1)

    def error(self, message: str, offset: int) -> InputError:
        return InputError(message, self.location(offset))
