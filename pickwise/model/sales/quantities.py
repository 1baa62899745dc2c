"""Named formulas that a buyer is shown, such as an area."""

from dataclasses import dataclass

from pickwise.model.expressions import Expr
from pickwise.model.variables import Display


@dataclass(frozen=True, slots=True, eq=False)
class Quantity:
    """Shown once all its variables are decided. It never changes which products exist."""

    name: str
    amount: Expr  # times ten to the power of `decimals`, rounded
    decimals: int = 0
    unit: str = ""
    display: Display = Display()
    section: str = ""
