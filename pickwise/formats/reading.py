"""Reads a model: gathers its files, and hands the main one to its format's reader."""

import logging
import os
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path

from pickwise.diagram.pkw import MAGIC as PKW_MAGIC
from pickwise.errors import InputError, Location, PickwiseError
from pickwise.formats.components.expansion import Expansion
from pickwise.formats.costs.cost_files import read_cost_file
from pickwise.formats.draft.draft import Draft
from pickwise.formats.files.source import Files, Source, folder_reader, located, read_bytes
from pickwise.formats.files.text import quoted
from pickwise.formats.known import detect_format
from pickwise.formats.sheets.catalogue import read_catalogue
from pickwise.formats.sheets.translations import warn_of_unused_translations
from pickwise.formats.sheets.workbook import text_unless_workbook
from pickwise.model import Model

StrPath = str | os.PathLike[str]

_log = logging.getLogger(__name__)


def read_model(
    path: StrPath,
    costs: Iterable[StrPath] = (),
    cost_columns: Iterable[str] = (),
    encoding: str | None = None,
    max_instances: int | None = None,
    translations: Iterable[StrPath] = (),
) -> Model:
    """Read a model in any format.

    `costs` are cost sheets or XCSP price files. `cost_columns` are the columns of a catalogue
    that hold costs rather than variables. `encoding` is that of the files that are not Unicode.
    `max_instances` ends each cardinality that has no upper end. `translations` are sheets too.
    """
    sheets = [*_listed(costs), *_listed(translations)]
    source, paths = _named_files(Path(path), sheets, cost_columns, encoding)
    source = replace(source, max_instances=max_instances)
    return _read_folder(source, paths)[0]


def collect_source(
    path: StrPath,
    costs: Iterable[StrPath] = (),
    cost_columns: Iterable[str] = (),
    encoding: str | None = None,
    max_instances: int | None = None,
) -> Source:
    """Gather a model's files with all that they refer to, to be read elsewhere."""
    source, paths = _named_files(Path(path), costs, cost_columns, encoding)
    source = replace(source, max_instances=max_instances)
    data = Files(source.files, encoding=source.encoding).data(source.main)
    if not _may_name_files(data, source.main):
        return source
    return replace(source, files=_read_folder(source, paths)[1].loaded)


def _may_name_files(data: bytes, name: str) -> bool:
    """Most large models do not, and so need not be read twice."""
    text = None if data.startswith(PKW_MAGIC) else text_unless_workbook(data, name)
    if text is None or not (words := detect_format(text).file_words):
        return False
    lowered = text.content.lower()
    return any(word in lowered for word in words)


def read_source(source: Source) -> Model:
    files = Files(source.files, encoding=source.encoding, max_instances=source.max_instances)
    return _read(source, files)


def _listed(paths: Iterable[StrPath]) -> Iterable[StrPath]:
    return [paths] if isinstance(paths, str | os.PathLike) else paths


def _named_files(
    main: Path, costs: Iterable[StrPath], cost_columns: Iterable[str], encoding: str | None
) -> tuple[Source, dict[str, Path]]:
    paths = {main.name: main}
    for number, path in enumerate(dict.fromkeys(map(Path, _listed(costs))), 1):
        namesake = main.parent / path.name
        is_taken = path.name in paths or (path != namesake and os.path.exists(namesake))
        paths[f"costs-{number}/{path.name}" if is_taken else path.name] = path
    files = {name: read_bytes(path) for name, path in paths.items()}
    columns = (cost_columns,) if isinstance(cost_columns, str) else tuple(cost_columns)
    return Source(main.name, files, tuple(paths)[1:], columns, encoding or ""), paths


def _read_folder(source: Source, paths: dict[str, Path]) -> tuple[Model, Files]:
    """Errors name files as the user did. Rules keep short names, since buyers see them."""
    folder = paths[source.main].parent
    files = Files(source.files, folder_reader(folder), source.encoding, source.max_instances)

    def as_named(location: Location) -> Location:
        name = location.file
        is_ours = name in files.loaded
        return replace(location, file=str(paths.get(name, folder / name))) if is_ours else location

    try:
        return _read(source, files, as_named), files
    except PickwiseError as error:
        error.location = error.location and as_named(error.location)
        raise


def _read(
    source: Source, files: Files, as_named: Callable[[Location], Location] = lambda place: place
) -> Model:
    draft = Draft()
    with located(Location(source.main)), files.warning_of_guesses():
        _read_main(source, files, draft)
        expansion = Expansion(draft, files, source.main) if draft.structure else None
        flat = expansion.draft if expansion else draft
        have_costs = [read_cost_file(name, files, flat) for name in source.costs]
        model = (expansion or draft).finish()
        if any(have_costs):  # the blueprints know nothing of these
            model = replace(model, blueprints=())
    warn_of_unused_translations(model, source.main)
    for image, origin in files.missing_images.items():
        _log.warning("%s: there is no image %s, so none is shown", as_named(origin), quoted(image))
    return model


def _read_main(source: Source, files: Files, draft: Draft) -> None:
    name, data = source.main, files.data(source.main)
    if data.startswith(PKW_MAGIC):
        raise InputError("this product is already compiled; give the model that it was made from")
    text = text_unless_workbook(data, name)
    if text is None or (read := detect_format(text).read) is None:
        return read_catalogue(data, name, source.cost_columns, draft)
    del data  # large, and no longer needed
    if source.cost_columns:
        raise InputError("only a catalogue has cost columns; give a cost sheet with --costs")
    read(text, files, draft)
