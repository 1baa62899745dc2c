"""One open session, with what its client has been told so far."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pickwise.model import Model
from pickwise.product import Product
from pickwise.session.billing.certainty import Certainty
from pickwise.session.billing.pictures import picture_of
from pickwise.session.billing.texts import asked
from pickwise.session.layers import LAYERS
from pickwise.session.layers.domains import SentDomains
from pickwise.session.layers.layer import Layer, Subject
from pickwise.session.questions.measures import quantities
from pickwise.session.session import Session
from pickwise_server.protocol import requests
from pickwise_server.protocol.description import image_url
from pickwise_server.protocol.encodings import Frame
from pickwise_server.protocol.lanes import Lanes
from pickwise_server.versions.products import ProductView
from pickwise_server.versions.registry import ServedVersion


class OpenSession:
    def __init__(
        self,
        served: ServedVersion,
        product: Product,
        session: Session,
        request: requests.Open,
        is_preview: bool,
    ) -> None:
        self.served = served
        self.product = product
        self.session = session
        self.lanes = Lanes.of(product)
        self.frontier, self.epsilon = request.frontier, request.epsilon
        self.wants_notices, self.wants_lowest = (
            request.notices or request.withdrawals,
            request.lowest,
        )
        self._is_preview = is_preview
        self._wants_withdrawals, self._told_withdrawn = request.withdrawals, False
        self.told_engine = product.engine
        self._told_published: int | None = None
        self._follows_diagram = request.engine == "auto"
        self.wants_ranges, self.is_shop = request.ranges, request.shop
        self.naming = product.space.run_naming if request.ranges else product.space.naming
        self._domains = SentDomains(self.naming)
        self._layers = [
            layer(product.space, self.naming)
            for layer in LAYERS
            if not layer.is_optional or getattr(request, layer.name)
        ]

    @property
    def awaits_diagram(self) -> bool:
        return self._follows_diagram and not self.product.space.has_diagram

    def follow_diagram(self) -> None:
        """Leave the search engine if the diagram has arrived."""
        if self.awaits_diagram and (diagram := self.served.diagram):
            # One version has one model, so this can do without `adopt`, which decodes all rules.
            self.product = ProductView(diagram, self.product.space.audience)
            self.session.space, self.lanes = self.product.space, Lanes.of(diagram)

    def version_notice(self) -> Frame | None:
        published, told = self._published, self._told_published
        self._told_published = published
        if published is None or published == told:
            return None
        return {"type": "notice", "id": None, "event": "version", "version": published}

    @property
    def is_withdrawn(self) -> bool:
        return self.served.is_withdrawn and not self._is_preview

    @property
    def _published(self) -> int | None:
        return None if self._is_preview else self.served.published

    def withdrawal_notice(self) -> Frame | None:
        if not self._wants_withdrawals or self.is_withdrawn == self._told_withdrawn:
            return None
        self._told_withdrawn = self.is_withdrawn
        event = "withdrawn" if self.is_withdrawn else "reinstated"
        return {"type": "notice", "id": None, "event": event, "version": self.served.version.number}

    def subject(self) -> Subject:
        return Subject(self.product.space, self.session.state, self.frontier, self.epsilon)

    def due_layers(self, subject: Subject) -> list[Layer[Any]]:
        """The layers that follow `domains`."""
        able = (x for x in self._layers if subject.space.has_diagram or not x.needs_diagram)
        return [layer for layer in able if layer.is_due(subject)]

    def domains_layer(
        self, subject: Subject, valid: NDArray[np.bool_], pending: list[Layer[Any]]
    ) -> Frame:
        session, engine = self.session, subject.space.engine.name
        fields = {
            "changed": self._domains.delta(valid),
            **session.to_data(),
            "can_undo": session.can_undo,
            "can_redo": session.can_redo,
            "engine": engine,
            "pending": [layer.name for layer in pending],
        }
        if self.wants_ranges and subject.space.outline.quantities:
            fields["quantities"] = quantities(subject.space.outline, valid)
        if self.is_shop:
            fields |= self._sales_fields(subject.space.outline, valid)
        if engine != self.told_engine:
            self.told_engine, fields["can"] = engine, list(subject.space.capabilities)
        if self._published:
            fields["published"] = self._published
        return fields

    def _sales_fields(self, outline: Model, valid: NDArray[np.bool_]) -> Frame:
        fields, texts = {}, outline.sales.texts
        if texts:
            fields["asked"] = [
                texts[at].name for at in asked(outline, Certainty.of(outline, valid))
            ]
        if outline.sales.pictures:
            urls = (image_url(self.served.version, image) for image in picture_of(outline, valid))
            fields["picture"] = list(filter(None, urls))
        return fields
