"""Names and expires drafts: uploads for a preview, under unlisted names that nobody can guess."""

import contextlib
import re
import secrets
import time

from pickwise_jobs.errors import NotFoundError
from pickwise_jobs.store import Store

LIFETIME = 24 * 3600  # seconds; outlasts a day's work in the workbench
MAX_DRAFTS = 200  # each preview leaves one, so the store would grow with every edit


def new_draft_name() -> str:
    return f"draft-{secrets.token_hex(16)}"


def is_draft(name: str) -> bool:
    return re.fullmatch(r"draft-[0-9a-f]{32}", name) is not None


def drop_old_drafts(store: Store) -> None:
    drafts = [entry.latest for entry in store.models.all() if is_draft(entry.name)]
    drafts.sort(key=lambda version: version.created, reverse=True)
    for rank, draft in enumerate(drafts):
        if rank >= MAX_DRAFTS or draft.created < time.time() - LIFETIME:
            with contextlib.suppress(NotFoundError):  # another replica was quicker
                store.models.delete(draft.model)
