"""From a file's bytes to its text, and from a place in that text to a line and column."""

import bisect
import bz2
import codecs
import gzip
import io
import itertools
import lzma
import re
import unicodedata
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import IO

from pickwise.errors import InputError, Location
from pickwise.formats.files import limits
from pickwise.formats.files.code_pages import codec_of, guess_code_page, is_latin

EXCERPT_LENGTH = 240  # three lines of a terminal
OLD_OFFICE = b"\xd0\xcf\x11\xe0"  # how an .xls file starts, and an encrypted .xlsx

ARCHIVE_ERRORS = OSError, EOFError, zlib.error, lzma.LZMAError

Archive = Callable[[IO[bytes]], io.BufferedIOBase]

_ARCHIVES: dict[bytes, Archive] = {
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
_WORD_BEYOND_ASCII = re.compile(r"(?<!\w)\w{0,30}[^\0-\x7f](?:\w|[^\0-\x7f]){0,30}")


def archive_of(data: bytes) -> Archive | None:
    """What opens a compressed file that starts so."""
    return next((opener for magic, opener in _ARCHIVES.items() if re.match(magic, data)), None)


def unpack(data: bytes, name: str) -> bytes:
    """Undo gzip, xz, lzma or bzip2, whatever the file is called."""
    if not (open_archive := archive_of(data)):
        return data
    try:
        return open_archive(io.BytesIO(data)).read(limits.BYTES.most + 1)
    except ARCHIVE_ERRORS as error:
        message = f"the compressed file is damaged or cut short ({error})"
        raise InputError(message, Location(name)) from error


def marked_encoding(data: bytes) -> str | None:
    """What a byte-order mark says, or the zeros that fill half of UTF-16 text without one."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:400]
    if head.count(0) > len(head) // 4:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    return None


def is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeDecodeError:
        return False


def _decoded(data: bytes, name: str, encoding: str) -> str:
    try:
        return data.decode(codec_of(encoding))
    except InputError as error:
        raise InputError(error.message, Location(name)) from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"this is not readable as {encoding} text; save the file as UTF-8, "
            "or name its encoding with --encoding",
            Location(name, line),
        ) from error


def guessed_encoding(data: bytes) -> str:
    """Read in a code page, a damaged UTF-8 file would have all its accents garbled."""
    lenient = data.decode(errors="replace")
    beyond_ascii = len(lenient) - len(lenient.encode("ascii", "ignore"))
    if 2 * lenient.count("\ufffd") <= beyond_ascii:
        return "utf-8"
    page = guess_code_page(data)
    return "utf-8" if is_latin(page) and _UTF8_SEQUENCE.search(data) else page


def as_unicode(data: bytes, name: str, encoding: str = "") -> tuple[bytes, str]:
    """Turn text in a code page into UTF-8, and leave all else as it is.

    The code page is `encoding`, or what an XML file declares. Failing both it is guessed, and a
    warning comes back too. Unicode goes first, since a model's files need not be saved alike.
    """
    if marked_encoding(data) or b"\0" in data or data.startswith(OLD_OFFICE) or is_utf8(data):
        return data, ""
    declared = _DECLARED_ENCODING.match(data)
    if not encoding and declared and not declared[1].lower().startswith(b"utf"):
        encoding = declared[1].decode()
    if encoding:
        return _decoded(data, name, encoding).encode(errors="replace"), ""
    guess = guessed_encoding(data)
    text = _decoded(data, name, guess)
    examples = itertools.islice(_WORD_BEYOND_ASCII.finditer(text), 3)
    return text.encode(), (
        f"this file is not UTF-8, and was read as {guess} "
        f"({', '.join(dict.fromkeys(quoted(word[0]) for word in examples))}); "
        "if that is wrong, name its encoding with --encoding or save it as UTF-8"
    )


def decode(data: bytes, name: str, encoding: str = "") -> str:
    """Return the text with plain line ends, composed accents and no byte-order mark."""
    data, _ = as_unicode(data, name, encoding)
    marked = marked_encoding(data)
    text = "\0" if not marked and b"\0" in data else _decoded(data, name, marked or "utf-8")
    if "\0" in text:
        raise InputError("this is a binary file, not a model or a sheet", Location(name))
    text = unicodedata.normalize("NFC", text.lstrip("\ufeff").rstrip("\x1a"))
    return text.replace("\r\n", "\n").replace("\r", "\n")


def excerpt(text: str, length: int = EXCERPT_LENGTH) -> str:
    """The text on one line, shortened if it is long."""
    line = " ".join(text[: 8 * length].split())
    return line if max(len(line), len(text) // 8) <= length else line[:length] + " ..."


def quoted(text: str) -> str:
    """Quote a user's word for a message, shortened if it is long."""
    return repr(excerpt(text, 60))


@dataclass(frozen=True)
class Text:
    """A file's decoded content, which can turn an offset into a line and a column."""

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
