"""A child that evaluates what it is sent."""

import os  # noqa: F401

from pickwise.runtime.processes.parent import Parent, limit_own_memory, limit_own_time  # noqa: F401


def until_cancelled():
    parent.send("progress", "begun")
    while True:
        parent.check()


if __name__ == "__main__":
    with Parent() as parent:
        while True:
            source, value = parent.receive()
            parent.answer(eval, source, globals())
