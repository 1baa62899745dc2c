"""A file's text in pieces, for one that may be too large to hold."""

import codecs
import io
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import IO

from pickwise.errors import InputError, Location, PickwiseError
from pickwise.formats.files import limits, text

PIECE_BYTES = 2**18  # thousands of rows, which is enough to tell an encoding and a delimiter


class _Rejoined(io.RawIOBase):
    """A stream with the bytes that were already taken from it. A pipe cannot seek."""

    def __init__(self, head: bytes, rest: IO[bytes]) -> None:
        self._parts = io.BytesIO(head), rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "memoryview | bytearray") -> int:  # type: ignore[override]
        data = self._parts[0].read(len(buffer)) or self._parts[1].read(len(buffer))
        buffer[: len(data)] = data
        return len(data)


def unpacked_pieces(stream: IO[bytes], name: str) -> Iterator[bytes]:
    """As `text.unpack`, piece by piece."""
    try:
        piece = stream.read(PIECE_BYTES)
        read = stream.read
        if open_archive := text.archive_of(piece):
            read = open_archive(io.BufferedReader(_Rejoined(piece, stream))).read
            piece = read(PIECE_BYTES)
        while piece:
            yield piece
            piece = read(PIECE_BYTES)
    except text.ARCHIVE_ERRORS as error:
        raise InputError(f"the file is damaged or cut short ({error})", Location(name)) from error


def decoded_pieces(
    pieces: Iterator[bytes], name: str, encoding: str, warn: Callable[[str], None]
) -> Iterator[str]:
    """As `text.decode`. Each piece but the last ends with a line."""
    line, is_unicode = 0, False
    try:
        for piece in _whole_lines(_in_single_bytes(pieces, name)):
            if text.is_utf8(piece):
                is_unicode |= not piece.isascii()
            elif is_unicode:
                encoding = "utf-8"  # it is damaged here, and decoding says so
            elif not encoding and b"\0" not in piece:
                warn(text.as_unicode(piece, name)[1])
                encoding = text.guessed_encoding(piece)
            yield (decoded := text.decode(piece, name, encoding))
            line += decoded.count("\n")
    except PickwiseError as error:
        place = error.location or Location(name, 1)
        error.location = replace(place, line=place.line and place.line + line)
        raise


def _in_single_bytes(pieces: Iterator[bytes], name: str) -> Iterator[bytes]:
    """UTF-16 and UTF-32 become UTF-8, in which a line's end can be told by its byte."""
    first = next(pieces, b"")
    marked = text.marked_encoding(first)
    if marked in (None, "utf-8"):
        yield first
        yield from pieces
        return
    decoder = codecs.getincrementaldecoder(marked or "")()
    try:
        yield decoder.decode(first).encode()
        yield from (decoder.decode(piece).encode() for piece in pieces)
        decoder.decode(b"", final=True)
    except UnicodeError as error:
        message = f"this is not readable as {marked} text; save the file as UTF-8"
        raise InputError(message, Location(name)) from error


def _whole_lines(pieces: Iterator[bytes]) -> Iterator[bytes]:
    rest = b""
    for piece in pieces:
        rest += piece
        # A last carriage return may be the first half of a line's end.
        if end := max(rest.rfind(b"\n"), rest.rfind(b"\r", 0, -1)) + 1:
            yield rest[:end]
            rest = rest[end:]
        limits.LINE_LENGTH.check(len(rest))
    if rest:
        yield rest
