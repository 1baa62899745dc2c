"""Uploading a model's files as a new version or a draft."""

import errno
import re
from dataclasses import dataclass
from typing import Any

from pydantic import BaseModel, Field, ValidationError
from starlette.datastructures import FormData
from starlette.exceptions import HTTPException

from pickwise.errors import suggest
from pickwise.formats import Source
from pickwise_jobs.errors import NoSpaceError
from pickwise_jobs.store import Edit, Version, check_name
from pickwise_server.api.models import MODEL, Options, VersionSummary, summarize_version
from pickwise_server.api.operation import Call, Operation
from pickwise_server.errors import BadRequestError
from pickwise_server.runtime.threads import Lane
from pickwise_server.settings import MIB
from pickwise_server.versions.drafts import drop_old_drafts, new_draft_name

MULTIPART = "multipart/form-data"
MAX_FILES = 5000  # above the readers' limit on a model's files, whose message says more
MAX_NOTE_LENGTH = 2000


class UploadForm(BaseModel):
    model: bytes = Field(description="The model file, in any format, or a .pkw")
    costs: list[bytes] = Field([], description="Cost sheets and price files")
    translations: list[bytes] = Field([], description="Translation sheets")
    files: list[bytes] = Field([], description="Included files, tables and images")
    cost_column: list[str] = Field([], description="Columns of a catalogue that are costs")
    encoding: str = Field("", description="That of the files that are not Unicode")
    max_instances: int | None = Field(None, description="For cardinalities with no upper end")
    options: str = Field("{}", description="Compile options as a JSON object")
    compile: bool = Field(True, description="Whether to queue a compile")
    publish: bool = Field(True, description="If false, buyers cannot open it until it is published")
    note: str = Field("", description="What was changed, and why")
    base: int | None = Field(None, description="The version that must be the latest; 0 for none")


@dataclass(frozen=True)
class Upload:
    source: Source
    options: dict[str, Any]
    compile: bool
    edit: Edit


async def upload_version(call: Call) -> VersionSummary:
    """Upload a new version of a model, and queue its compile."""
    name = call.path["name"]
    check_name(name)
    upload, intake = await _receive(call), call.services.intake

    def submit() -> Version:
        publish = not upload.edit.private
        return intake.submit(
            name, upload.source, upload.options, publish, upload.compile, edit=upload.edit
        )

    return await summarize_version(call, await call.services.threads.call(Lane.UPLOADS, submit))


async def upload_draft(call: Call) -> VersionSummary:
    """Upload a model under a new unlisted name, to preview and check it."""
    upload, intake, store = await _receive(call), call.services.intake, call.services.store

    def submit() -> Version:
        # One with no solution is kept, unpublished, so that `check` can show which rules clash.
        draft = intake.submit(
            new_draft_name(), upload.source, upload.options, publish=False, compile=upload.compile
        )
        drop_old_drafts(store)
        return draft if draft.no_solution else store.models.publish(draft.model, draft.number)

    return await summarize_version(call, await call.services.threads.call(Lane.UPLOADS, submit))


async def _receive(call: Call) -> Upload:
    if not call.request.headers.get("content-type", "").lower().startswith(MULTIPART):
        raise BadRequestError(f"send the files as {MULTIPART}, the model in the field 'model'")
    mib = call.services.settings.max_upload_mib
    try:
        async with call.limited(mib * MIB, f"{mib:,} MiB").form(max_files=MAX_FILES) as form:
            return await _read_form(form)
    except HTTPException as error:
        raise BadRequestError(f"the form cannot be read: {error.detail}") from None
    except OSError as error:
        if error.errno != errno.ENOSPC:
            raise
        raise NoSpaceError("the server's temporary folder has no space for the upload") from None


async def _read_form(form: FormData) -> Upload:
    known = UploadForm.model_fields
    for name in form.keys() - known.keys():
        hint = suggest(name, known) or f"; its fields are {', '.join(known)}"
        raise BadRequestError(f"an upload has no field {name[:100]!r}{hint}")
    files: dict[str, bytes] = {}
    models, costs, translations, _ = [
        await _read_files(form, name, files) for name in ("model", "costs", "translations", "files")
    ]
    costs += translations
    if len(models) != 1:
        raise BadRequestError(f"the field 'model' takes one file, not {len(models)}")
    encoding = "".join(_texts(form, "encoding"))
    most = "".join(_texts(form, "max_instances"))
    if most and not (most.isascii() and most.isdigit() and len(most) < 10):
        raise BadRequestError(f"the field 'max_instances' takes a whole number, not {most[:20]!r}")
    columns = _texts(form, "cost_column")
    source = Source(models[0], files, costs, columns, encoding, int(most) if most else None)
    try:
        options = Options.model_validate_json("".join(_texts(form, "options")) or "{}").root
    except ValidationError:
        raise BadRequestError("the field 'options' takes one JSON object") from None
    return Upload(source, options, _switch(form, "compile"), _read_edit(form))


def _read_edit(form: FormData) -> Edit:
    note, base = ("".join(_texts(form, field)).strip() for field in ("note", "base"))
    if len(note) > MAX_NOTE_LENGTH or "\0" in note:
        raise BadRequestError(
            f"the field 'note' takes up to {MAX_NOTE_LENGTH:,} characters of text"
        )
    # An empty one is refused too: a script whose variable is unset must not lose the protection.
    if "base" in form and not re.fullmatch("[0-9]{1,9}", base):
        raise BadRequestError("the field 'base' takes a version's number, or 0 for a new model")
    return Edit(note, int(base) if base else None, private=not _switch(form, "publish"))


def _switch(form: FormData, field: str) -> bool:
    word = "".join(_texts(form, field)).lower() or "true"
    if word not in ("true", "false"):
        raise BadRequestError(f"the field {field!r} takes true or false")
    return word == "true"


async def _read_files(form: FormData, field: str, files: dict[str, bytes]) -> tuple[str, ...]:
    """Add a field's files to `files`, and return their names."""
    names = []
    for part in form.getlist(field):
        if isinstance(part, str) or not part.filename or not part.filename.isprintable():
            raise BadRequestError(f"the field {field!r} takes files with names; in curl, @FILE")
        content = await part.read()
        if files.setdefault(part.filename, content) != content:
            raise BadRequestError(f"two different files are named {part.filename[:100]!r}")
        names.append(part.filename)
    return tuple(names)


def _texts(form: FormData, field: str) -> tuple[str, ...]:
    parts = form.getlist(field)
    texts = tuple(part for part in parts if isinstance(part, str))
    if len(texts) < len(parts):
        raise BadRequestError(f"the field {field!r} takes text, not a file")
    return texts


OPERATIONS = (
    Operation("POST", MODEL, upload_version, status=201, body=UploadForm, body_type=MULTIPART),
    Operation(
        "POST", "/api/drafts", upload_draft, status=201, body=UploadForm, body_type=MULTIPART
    ),
)
