"""What may name a model."""

import re

from pickwise.errors import InputError

MAX_NAME_LENGTH = 100  # it goes into URLs, indexes and the names of downloads


def check_name(name: str) -> None:
    is_plain = name.isprintable() and name == name.strip() and not re.search(r"^\.|[/\\]", name)
    if not (is_plain and 0 < len(name) <= MAX_NAME_LENGTH):
        raise InputError(
            f"{name[:MAX_NAME_LENGTH]!r} cannot name a model: use 1 to {MAX_NAME_LENGTH} printable "
            "characters, with no slash, no dot in front and no space at either end"
        )
