"""Shows a result table as Markdown and as a bar chart."""

import re
from pathlib import Path

from benchmarks.harness import Table


def format_cell(cell: object) -> str:
    if cell is None:
        return ""
    if isinstance(cell, float):
        return f"{cell:,.0f}" if abs(cell) >= 100 else f"{cell:.3g}"
    return f"{cell:,}" if type(cell) is int else str(cell)


def markdown(table: Table) -> str:
    rows = [table.columns, *([format_cell(cell) for cell in row] for row in table.rows)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    rows.insert(1, ["-" * width for width in widths])
    lines = ["| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in rows]
    return "\n\n".join(filter(None, [f"### {table.title}", "\n".join(lines), table.note])) + "\n"


def save_plot(table: Table, folder: Path) -> Path:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 1.5 + 0.25 * len(table.rows) * len(table.plot)), layout="tight")
    axes = figure.subplots()
    height = 0.8 / len(table.plot)
    for series, name in enumerate(table.plot):
        cells = [row[table.columns.index(name)] for row in table.rows]
        lengths = [cell if isinstance(cell, int | float) else 0 for cell in cells]
        axes.barh([i + series * height for i in range(len(cells))], lengths, height, label=name)
    axes.set_yticks(range(len(table.rows)), [format_cell(row[0]) for row in table.rows])
    axes.invert_yaxis()
    axes.set(xscale="log", title=table.title)
    axes.legend()
    target = folder / (re.sub(r"\W+", "-", table.title.lower()).strip("-") + ".png")
    figure.savefig(target)
    return target
