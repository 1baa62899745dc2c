"""Decides which work is so small that it may run on the event loop.

The size of the diagram decides. Timing past answers would mislead, since many come from a cache.
"""

from dataclasses import dataclass

from pickwise.product import Product
from pickwise_server.runtime.threads import Lane

INLINE_STEPS = 100_000  # edges and values; about half a millisecond
INLINE_ITEMS = 2_000  # more than this take milliseconds to turn into a frame


@dataclass(frozen=True, slots=True)
class Lanes:
    """The lanes for one product's work."""

    values: int
    edges: int | None  # None with the search engine

    @classmethod
    def of(cls, product: Product) -> "Lanes":
        edges = product.diagram.edge_count if product.space.has_diagram else None
        return cls(int(product.outline.offsets[-1]), edges)

    def for_change(self, has_bounds: bool) -> Lane:
        return Lane.CHOICES if has_bounds or self.edges is None else self.for_sweeps(1)

    def for_sweeps(self, sweeps: int | None) -> Lane:
        """For so many passes over the diagram or, with None, for work that may take any time."""
        if sweeps is None or self.edges is None:
            return Lane.LABELS
        is_small = sweeps * (self.edges + self.values) <= INLINE_STEPS
        return self.for_frame(self.values) if is_small else Lane.SWEEPS

    @staticmethod
    def for_frame(items: int) -> Lane:
        return Lane.INLINE if items <= INLINE_ITEMS else Lane.SWEEPS
