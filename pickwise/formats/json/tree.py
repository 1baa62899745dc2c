"""JSON whose objects know where they stand, so that messages can give a line."""

import json
import re
from collections.abc import Iterator
from typing import Any

from pickwise.errors import InputError, LimitError, Location
from pickwise.formats.files.amounts import integer
from pickwise.formats.files.text import Text, quoted

_UP_TO_BRACE = re.compile(r'(?>(?:[^"{}]++|"(?>(?:[^"\\]++|\\.)*)")*)([{}])')
_ESCAPED_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")


class JsonObject(dict[str, Any]):
    location: Location


def _object_starts(content: str) -> Iterator[int]:
    """In the order in which the objects end, which is how the decoder reports them."""
    starts, offset = [], 0
    while brace := _UP_TO_BRACE.match(content, offset):
        offset = brace.end()
        if brace[1] == "{":
            starts.append(offset - 1)
        else:
            yield starts.pop()


def _number(text: str) -> int | float:
    """To JSON Schema, 12.0 is an integer."""
    return int(number) if (number := float(text)).is_integer() else number


def parse_json(text: Text) -> Any:
    starts = _object_starts(text.content)

    def locate(pairs: list[tuple[str, Any]]) -> JsonObject:
        found = JsonObject()
        found.location = text.location(next(starts))
        for key, value in pairs:
            if key in found:
                raise InputError(f"the key {quoted(key)} is given twice", found.location)
            found[key] = value
        return found

    try:
        data = json.loads(
            text.content, object_pairs_hook=locate, parse_int=integer, parse_float=_number
        )
        if _ESCAPED_SURROGATE.search(text.content):
            json.dumps(data, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        raise text.error(f"this is not valid JSON: {error.msg}", error.pos) from error
    except UnicodeEncodeError as error:
        raise InputError("a \\u escape stands for half a character; complete it") from error
    except RecursionError as error:
        raise LimitError("the JSON is nested far more deeply than a model can be") from error
    return data
