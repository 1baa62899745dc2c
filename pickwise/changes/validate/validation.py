"""What `validate` reports."""

from dataclasses import dataclass
from typing import Any

SHOWN_FAILURES = 40  # a screen of text; the data has them all


@dataclass(frozen=True, slots=True)
class Failure:
    """A row that the model contradicts, or that cannot be read. `line` counts from 1."""

    file: str
    line: int
    reason: str

    def to_data(self) -> dict[str, Any]:
        return {"file": self.file, "line": self.line, "reason": self.reason}

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.reason}"


@dataclass(frozen=True, slots=True, repr=False)
class Validation:
    """Of so many `rows`, so many `failed`. `failures` has the first of them, or all."""

    sheets: tuple[str, ...]
    rows: int
    failed: int
    failures: tuple[Failure, ...]
    warnings: tuple[str, ...]

    @property
    def passed(self) -> bool:
        return not self.failed

    @property
    def summary(self) -> str:
        rows = f"{self.rows:,} row{'s' * (self.rows != 1)}"
        return f"{rows}, {f'{self.failed:,}' if self.failed else 'none'} failed"

    def to_data(self) -> dict[str, Any]:
        return {
            "passed": self.passed,
            "sheets": list(self.sheets),
            "rows": self.rows,
            "failed": self.failed,
            "failures": [failure.to_data() for failure in self.failures],
            "warnings": list(self.warnings),
        }

    def __repr__(self) -> str:
        return f"<Validation: {self.summary}>"

    def __str__(self) -> str:
        lines = list(map(str, self.failures[:SHOWN_FAILURES]))
        if lines and (more := self.failed - len(lines)):
            lines.append(f"and {more:,} more")
        return "\n".join((*lines, self.summary))
