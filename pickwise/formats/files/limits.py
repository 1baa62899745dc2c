"""How large a model may be. Each limit is checked before the memory is spent."""

from dataclasses import dataclass

from pickwise.errors import LimitError, Location


@dataclass(frozen=True, slots=True)
class Limit:
    most: int
    what: str

    def check(self, size: int, location: Location | None = None) -> None:
        if size > self.most:
            raise LimitError(f"this passes the limit of {self.most:,} {self.what}", location)


BYTES = Limit(256 * 2**20, "bytes in a model's files, once they are unpacked")
FILES = Limit(2_000, "files in a model")
FILE_DEPTH = Limit(32, "levels of includes or imports")
NESTING = Limit(100_000, "levels of nesting")
TREE_DEPTH = Limit(1_000, "levels in a feature tree")
BLOCK_DEPTH = Limit(50, "levels of blocks inside blocks")
ATTRIBUTE_DEPTH = Limit(50, "levels of attributes inside attributes")
VARIABLES = Limit(500_000, "variables")
EXPANSION = Limit(100_000, "variables and instances that components expand to")
DOMAIN = Limit(500_000, "values of one variable")
VALUES = Limit(5_000_000, "values of all variables together")
FORMER_NAMES = Limit(1_000, "former names of one variable, with those of the components around it")
COSTS = Limit(1_000, "costs")
TOTAL_DEPTH = Limit(32, "levels of costs and definitions that wait for a later one")
GRID_CELLS = Limit(250_000, "cells in a grid")
CELLS = Limit(100_000_000, "table cells")
SHEET_CELLS = Limit(20_000_000, "cells in a sheet")
CELL_LENGTH = Limit(131_072, "characters in a cell, or after a quote that is never closed")
LINE_LENGTH = Limit(32 * 2**20, "bytes in a line of a sheet")
ELEMENTS = Limit(10_000_000, "XML elements")
TERMS = Limit(10_000_000, "terms that shorthand such as all-different expands to")
DIGITS = Limit(100, "digits in a number")
SALES = Limit(100_000, "materials, free texts and picture layers")
TEXT_LENGTH = Limit(2_000, "characters in a free text")
LANGUAGES = Limit(100, "languages")
