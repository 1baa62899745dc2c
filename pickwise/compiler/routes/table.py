"""All routes. Of two that fit a part equally well, the earlier one leads."""

from pickwise.compiler.routes.bdd.route import BddRoute
from pickwise.compiler.routes.route import Route
from pickwise.compiler.routes.rows import RowsRoute
from pickwise.compiler.routes.split.route import SplitRoute

ROUTES: tuple[type[Route], ...] = (
    RowsRoute,
    SplitRoute,
    BddRoute,
)
