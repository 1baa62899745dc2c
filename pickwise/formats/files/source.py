"""The files that make up a model, and the one way by which readers reach them."""

import logging
import os
import posixpath
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath
from typing import IO

from pickwise.errors import InputError, Location, PickwiseError, suggest
from pickwise.formats.files import limits
from pickwise.formats.files.code_pages import codec_of
from pickwise.formats.files.text import Text, as_unicode, decode, quoted, unpack

_IMAGE_SUFFIXES = (".svg", ".png", ".jpg", ".jpeg", ".gif", ".webp", ".avif")

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Source:
    """A model with all that it refers to. Names are keys of `files`, never opened as paths."""

    main: str
    files: Mapping[str, bytes]
    costs: tuple[str, ...] = ()  # read after the model; a translation sheet may be among them
    cost_columns: tuple[str, ...] = ()
    encoding: str = ""  # of the files that are not Unicode; guessed if left out
    max_instances: int | None = None  # for a cardinality without an upper end


def read_bytes(path: Path) -> bytes:
    """Read a file from disk, up to the size limit."""
    try:
        with path.open("rb") as stream:
            limits.BYTES.check(path.stat().st_size, Location(str(path)))
            return stream.read(limits.BYTES.most + 1)
    except OSError as error:
        raise _unreadable(path, error) from error


def opened(path: str | os.PathLike[str]) -> IO[bytes]:
    """A file of any size, for the caller to read and close."""
    try:
        return Path(path).open("rb")
    except OSError as error:
        raise _unreadable(Path(path), error) from error


def _unreadable(path: Path, error: OSError) -> InputError:
    hint = ""
    if isinstance(error, FileNotFoundError):
        hint = suggest(path.name, (other.name for other in path.parent.glob("*")))
    return InputError(f"cannot read this file: {error.strerror}{hint}", Location(str(path)))


def folder_reader(folder: Path) -> Callable[[str], bytes | None]:
    """Reads the files inside a folder, and none that a link leads out of it."""
    root = folder.resolve()

    def read(name: str) -> bytes | None:
        try:
            path = (root / name).resolve()
            if not path.is_file():
                return None
        except (OSError, RuntimeError, ValueError):  # no possible name, or a loop of links
            return None
        if not path.is_relative_to(root):
            raise InputError(f"{quoted(name)} is a link that leaves the model's folder")
        return read_bytes(path)

    return read


@contextmanager
def located(location: Location | None) -> Iterator[None]:
    """Give this location to an error that has none."""
    try:
        yield
    except PickwiseError as error:
        error.location = error.location or location
        raise


class Files:
    """Gives readers a model's files, unpacked and in Unicode, within the limits.

    `loaded` ends up with every file that a reader asked `fetch` for.
    """

    def __init__(
        self,
        loaded: Mapping[str, bytes],
        fetch: Callable[[str], bytes | None] = lambda _: None,
        encoding: str = "",
        max_instances: int | None = None,
    ) -> None:
        if max_instances is not None and (type(max_instances) is not int or max_instances < 0):
            raise InputError(f"max_instances must be a whole number, not {max_instances!r}")
        self.max_instances = max_instances
        if encoding:
            codec_of(encoding)  # a misspelt one is refused even where no file needs it
        self.loaded = dict(loaded)
        self.missing_images: dict[str, Location] = {}
        self._guesses: dict[str, str] = {}  # a warning for each file whose encoding was guessed
        self._fetch = fetch
        self._encoding = encoding
        self._bytes_read = 0
        self._files_read = 0

    def find(self, reference: str, origin: Location) -> str | None:
        """The name of the file that the one at `origin` refers to, if it exists."""
        relative = reference.replace("\\", "/")
        name = posixpath.normpath(posixpath.join(posixpath.dirname(origin.file), relative))
        if PureWindowsPath(reference).anchor or name.split("/")[0] == "..":
            message = f"{quoted(reference)} is outside the model's folder; move it inside"
            raise InputError(message, origin)
        if name not in self.loaded:
            with located(origin):
                data = self._fetch(name)
            if data is None:
                return None
            self.loaded[name] = data
            limits.FILES.check(len(self.loaded), origin)
            limits.BYTES.check(sum(map(len, self.loaded.values())), origin)
        return name

    def require(self, reference: str, origin: Location) -> str:
        name = self.find(reference, origin)
        if name is None:
            hint = suggest(reference, self.loaded.keys() - {origin.file})
            raise InputError(f"there is no file {quoted(reference)} with the model{hint}", origin)
        return name

    def image(self, reference: str, origin: Location) -> str:
        """A URL as it is, or a file's name as seen from the main file."""
        if not reference or reference.lower().startswith(("https://", "http://", "data:image/")):
            return reference
        if not reference.lower().endswith(_IMAGE_SUFFIXES):  # buyers can download an image
            message = f"an image is a URL or a file that ends in one of {' '.join(_IMAGE_SUFFIXES)}"
            raise InputError(f"{message}, not {quoted(reference)}", origin)
        # A model that is sent on without its pictures is still the same product.
        if (name := self.find(reference, origin)) is None:
            self.missing_images.setdefault(reference, origin)
        return name or reference

    def data(self, name: str) -> bytes:
        if name not in self.loaded:
            raise InputError(f"there is no file {quoted(name)}{suggest(name, self.loaded)}")
        data = unpack(self.loaded[name], name)
        self._bytes_read += len(data)
        self._files_read += 1
        limits.BYTES.check(self._bytes_read, Location(name))
        limits.FILES.check(self._files_read, Location(name))
        data, warning = as_unicode(data, name, self._encoding)
        if warning:
            self._guesses[name] = warning
        return data

    @contextmanager
    def warning_of_guesses(self) -> Iterator[None]:
        """Say which encodings were guessed, also if reading fails: a wrong one may be why."""
        try:
            yield
        finally:
            for name, warning in self._guesses.items():
                _log.warning("%s: %s", name, warning)

    def text(self, name: str) -> Text:
        return Text(name, decode(self.data(name), name))
