"""Errors of jobs and the store.

PickwiseError
├── InputError
│   ├── NotFoundError   no such model, version, job or saved configuration
│   └── WithdrawnError  buyers may no longer use this version
├── LimitError
│   └── FullError       no room for another job or saved configuration
└── StoreError          the database is away
    └── NoSpaceError    its disk is full
"""

from pickwise.errors import (
    InputError,
    LimitError,
    PickwiseError,
)


class NotFoundError(InputError):
    code = "not_found"


class WithdrawnError(InputError):
    code = "withdrawn"


class FullError(LimitError):
    code = "full"


class StoreError(PickwiseError):
    code = "unavailable"


class NoSpaceError(StoreError):
    code = "no_space"
