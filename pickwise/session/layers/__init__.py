"""The answer to a change, streamed in layers (Andersen et al. 2010, 6.3).

`domains` always comes first, since a change counts only once they are known. `LAYERS` lists the
rest in the order in which they are sent. To add one, put a subclass of `layer.Layer` in a file of
its own and name it there: the server's replies, frame schema and metrics follow from the table.
"""

from typing import Any

from pickwise.session.layers.budget import BudgetLayer
from pickwise.session.layers.costs import CostsLayer
from pickwise.session.layers.count import CountLayer
from pickwise.session.layers.frontier import FrontierLayer
from pickwise.session.layers.layer import Layer
from pickwise.session.layers.lines import LinesLayer
from pickwise.session.layers.lowest import LowestLayer

LAYERS: tuple[type[Layer[Any]], ...] = (
    CostsLayer,
    CountLayer,
    FrontierLayer,
    BudgetLayer,
    LowestLayer,
    LinesLayer,
)
