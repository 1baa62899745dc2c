"""One open session, with what its client has been told so far."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from pickwise.product import Product
from pickwise.session.layers import SentLayers
from pickwise.session.session import Session
from pickwise_server.protocol.encodings import Frame
from pickwise_server.protocol.lanes import Lanes
from pickwise_server.versions.registry import ServedVersion


@dataclass(slots=True, eq=False)
class OpenSession:
    served: ServedVersion
    product: Product
    session: Session
    follows_diagram: bool
    wants_notices: bool
    frontier: list[str] | None = None
    epsilon: float | None = None
    owes_budget: bool = False  # bounds are set, or the client has yet to hear of their lifting
    told_published: int | None = None
    told_engine: str = field(init=False)
    lanes: Lanes = field(init=False)
    sent: SentLayers = field(init=False)

    def __post_init__(self) -> None:
        self.told_engine = self.product.engine
        self.lanes = Lanes.of(self.product)
        self.sent = SentLayers(self.product.space)

    def follow_diagram(self) -> None:
        """Leave the search engine if the diagram has arrived."""
        diagram = self.served.diagram
        if diagram and self.follows_diagram and not self.product.space.has_diagram:
            diagram.adopt(self.session)
            self.product, self.lanes = diagram, Lanes.of(diagram)

    def version_notice(self) -> Frame | None:
        published, told = self.served.published, self.told_published
        self.told_published = published
        if published is None or published == told:
            return None
        return {"type": "notice", "id": None, "event": "version", "version": published}

    def later_layers(self) -> list[str]:
        if not self.product.space.has_diagram:
            return []
        costs = len(self.product.outline.costs)
        is_due = {"costs": costs, "count": True, "frontier": costs > 1, "budget": self.owes_budget}
        return [layer for layer, due in is_due.items() if due]

    def domains_layer(self, valid: NDArray[np.bool_]) -> Frame:
        session, engine = self.session, self.product.engine
        self.owes_budget |= bool(session.state.bounds)
        fields = {
            "changed": self.sent.domains(valid),
            **session.to_data(),
            "can_undo": session.can_undo,
            "can_redo": session.can_redo,
            "engine": engine,
            "pending": self.later_layers(),
        }
        if engine != self.told_engine:
            self.told_engine, fields["can"] = engine, list(self.product.capabilities)
        if self.served.published:
            fields["published"] = self.served.published
        return fields
