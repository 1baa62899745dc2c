"""Tells a file's format from its content, and hands it to that format's reader."""

import os
import re
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from pickwise.errors import Location, PickwiseError
from pickwise.formats.cost_files import read_cost_file
from pickwise.formats.cp.reader import read_cp
from pickwise.formats.dimacs import read_dimacs
from pickwise.formats.draft import Draft
from pickwise.formats.source import Files, Source, folder_reader, located, read_bytes
from pickwise.formats.text import decode
from pickwise.formats.workbook import is_workbook
from pickwise.formats.xcsp.version2 import read_xcsp2
from pickwise.formats.xml_tree import parse_xml
from pickwise.model import Model

StrPath = str | os.PathLike[str]

_MAY_NAME_FILES = re.compile("include|import|image|from", re.IGNORECASE)


def read_model(
    path: StrPath, costs: Iterable[StrPath] = (), cost_columns: Iterable[str] = ()
) -> Model:
    """Read a model in any format.

    `costs` are cost sheets or XCSP price files. `cost_columns` are the columns of a catalogue
    that hold costs rather than variables.
    """
    source, paths = _named_files(Path(path), costs, cost_columns)
    return _read_folder(source, paths)[0]


def collect_source(
    path: StrPath, costs: Iterable[StrPath] = (), cost_columns: Iterable[str] = ()
) -> Source:
    """Gather a model's files with all that they refer to, to be read elsewhere."""
    source, paths = _named_files(Path(path), costs, cost_columns)
    data = Files(source.files).data(source.main)
    if is_workbook(data, source.main) or not _MAY_NAME_FILES.search(decode(data, source.main)):
        return source
    return replace(source, files=_read_folder(source, paths)[1].loaded)


def read_source(source: Source) -> Model:
    return _read(source, Files(source.files))


def _named_files(
    main: Path, costs: Iterable[StrPath], cost_columns: Iterable[str]
) -> tuple[Source, dict[str, Path]]:
    paths = {main.name: main}
    costs = [costs] if isinstance(costs, str | os.PathLike) else costs
    for number, path in enumerate(dict.fromkeys(map(Path, costs)), 1):
        namesake = main.parent / path.name
        is_taken = path.name in paths or (path != namesake and os.path.exists(namesake))
        paths[f"costs-{number}/{path.name}" if is_taken else path.name] = path
    files = {name: read_bytes(path) for name, path in paths.items()}
    columns = (cost_columns,) if isinstance(cost_columns, str) else tuple(cost_columns)
    return Source(main.name, files, tuple(paths)[1:], columns), paths


def _read_folder(source: Source, paths: dict[str, Path]) -> tuple[Model, Files]:
    """Errors name files as the user did. Rules keep short names, since buyers see them."""
    folder = paths[source.main].parent
    files = Files(source.files, folder_reader(folder))
    try:
        return _read(source, files), files
    except PickwiseError as error:
        if error.location and (name := error.location.file) in files.loaded:
            error.location = replace(error.location, file=str(paths.get(name, folder / name)))
        raise


def _read(source: Source, files: Files) -> Model:
    draft = Draft()
    with located(Location(source.main)):
        _read_main(source, files, draft)
        for name in source.costs:
            read_cost_file(name, files, draft)
        return draft.finish()


def _read_main(source: Source, files: Files, draft: Draft) -> None:
    text = files.text(source.main)
    if text.content.lstrip().startswith("<"):
        read_xcsp2(parse_xml(text), draft)
    elif ".cp" in source.main:
        read_cp(text, files, draft)
    else:
        read_dimacs(text, draft)
