"""Writes a model in another format, or says what that format would lose."""

import contextlib
import gzip
import lzma
import os
import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from pickwise.errors import InputError, UnsupportedError
from pickwise.formats.components.flat import flattened
from pickwise.formats.files import limits
from pickwise.formats.files.source import read_bytes
from pickwise.formats.known import FORMATS, Writer, suffix_of
from pickwise.formats.sheets.translations import translation_sheet
from pickwise.model import Display, Model
from pickwise.runtime.files import write_whole

_COMPRESSORS: dict[str, Callable[[bytes], bytes]] = {".gz": gzip.compress, ".xz": lzma.compress}


def write_model(
    model: Model,
    path: str | os.PathLike[str],
    format: str | None = None,
    *,
    drop_costs: bool = False,
) -> list[str]:
    """Write a model as "cp", "json", "xml" (CLab#) or "dimacs"; by default, as the suffix says.

    Solutions, names and costs are kept, or `UnsupportedError` says what would be lost.
    Returns notes on what else the format has no place for, such as labels.
    """
    target, contents = Path(path), model.sheet_contents
    folder = target.parent
    title, writer = _writer_for(target, format)
    if drop_costs:
        model = _without_costs(model)
    if model.costs and writer.is_bare:
        names = ", ".join(repr(cost.name) for cost in model.costs)
        raise UnsupportedError(
            f"{title} has no costs, so {names} would be lost; "
            "write CP or JSON, or give --drop-costs"
        )
    _check_accents(model)
    notes = _notes(model, title, writer) if writer.is_bare else []
    is_expanded = model.components or model.lists or any(v.optional for v in model.variables)
    if (is_expanded or model.defaults or model.blueprints) and (
        writer.is_bare or not model.blueprints
    ):
        notes.append("components and conditions are written out as plain variables and rules")
        model = flattened(model)
    if (
        model.costs
        and not (model.wording or model.blueprints)
        and any(r.is_internal for r in model.rules)
    ):
        raise UnsupportedError(
            "a rule would spell out the amounts of an internal cost; convert the model's own file, "
            "without --costs"
        )
    if not writer.is_bare:
        lost = [n for n in model.test_sheets if not (n in contents or (folder / n).is_file())]
        notes += [f"the sheet {name} is not in {folder}, so it is left out" for name in lost]
        model = replace(model, test_sheets=tuple(n for n in model.test_sheets if n not in lost))
    data = writer.write(model).encode()
    limits.BYTES.check(len(data))
    if not writer.is_bare:
        notes += _copy_sheets(contents, folder)
    write_whole(target, _COMPRESSORS.get(target.suffix.lower(), bytes)(data))
    return notes


def write_translation_sheet(
    model: Model, path: str | os.PathLike[str], languages: Sequence[str] = ()
) -> None:
    """Write a CSV of the model's texts, with its translations and a column for each language."""
    write_whole(path, translation_sheet(model, languages).encode())


def _copy_sheets(contents: Mapping[str, bytes], folder: Path) -> Iterator[str]:
    """The sheets that a model carries go with it, but replace no file."""
    for name, content in contents.items():
        if not (path := folder / name).exists():
            with contextlib.suppress(OSError):  # writing reports it
                path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(path, content)
            yield f"the sheet {name} was copied to {path}"
        elif read_bytes(path) != content:
            yield f"{path} was left as it is, though it differs from the model's sheet"


def _without_costs(model: Model) -> Model:
    """The rules that amounts imply stay, and those that name a total have it written out."""
    if wording := model.wording:
        sales = model.sales
        whens = (
            each.when for part in (sales.materials, sales.texts, sales.pictures) for each in part
        )
        sources = [*(each.source for each in sales.materials), *(w.source for w in whens if w)]
        formulas = " ".join((*wording.rules, *(f for _, f in wording.definitions), *sources))
        implied = ("",) * (len(model.rules) - len(wording.rules))
        wording = wording._replace(rules=wording.rules + implied, costs=())
        if re.search(r"(?i)\btotal ?\(", formulas):
            wording = None
    # A blueprint does not hold the rules that its amounts imply.
    blueprints = () if any(cost.formulas for cost in model.costs) else model.blueprints
    blueprints = tuple(replace(each, model=_without_costs(each.model)) for each in blueprints)
    if not all(each.model.wording for each in blueprints):
        blueprints = ()
    return replace(model, costs=(), wording=wording, blueprints=blueprints)


def _writer_for(target: Path, name: str | None) -> tuple[str, Writer]:
    """The title and the writer of the format that is named, or that the suffix stands for."""
    suffix = suffix_of(target.name)
    for format in FORMATS if target.suffix.lower() not in (".bz2", ".lzma") else ():
        writer = format.writer
        if writer and (name == writer.name if name else suffix in format.signs.suffixes):
            return format.title, writer
    suffixes = ", ".join(sorted(format.signs.suffixes[0] for format in FORMATS if format.writer))
    raise InputError(
        f"cannot tell a format to write {target.name} in; "
        f"end its name in one of {suffixes}, which .gz or .xz may follow"
    )


def _check_accents(model: Model) -> None:
    """Readers compose accents, so a name that has them apart would come back as another."""
    for name in (name for v in model.variables for name in (v.name, *v.values)):
        if not unicodedata.is_normalized("NFC", name):
            raise UnsupportedError(
                f"the name {name[:60]!a} would be read back with its accents composed; compose them"
            )


def _notes(model: Model, title: str, writer: Writer) -> list[str]:
    variables, sales = model.variables, model.sales
    held = {
        "labels, descriptions and images": any(
            v.display != Display() or v.value_displays for v in variables
        ),
        "sections": any(v.section or v.parent or v.group for v in variables),
        "materials, free texts and pictures": bool(
            sales.materials or sales.articles or sales.texts or sales.pictures
        ),
        "translations": bool(sales.languages),
        "former names": any(v.former_names or v.former_values for v in variables),
        "sheets to validate with": bool(model.test_sheets),
        "units": any(v.unit for v in variables),
        "attributes of values": any(v.attributes for v in variables),
        "definitions, which are written out": bool(model.wording and model.wording.definitions),
        "defaults": any(v.default is not None for v in variables),
        "marks of hidden variables": any(v.hidden for v in variables),
        "names and messages of rules": any(rule.name or rule.message for rule in model.rules),
    }
    left_out = "; ".join(what for what, is_held in held.items() if is_held)
    notes = [f"{title} has no place for: {left_out}"] if left_out else []
    if writer.name == "dimacs" and any(v.kind != "boolean" for v in variables):
        notes.append("each value of a variable that is not Boolean is named variable=value")
    return notes
