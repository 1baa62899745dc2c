"""Which work is so small that it may run on the event loop.

The size of the diagram decides. Timing past answers would mislead, since many come from a cache.
"""

from dataclasses import dataclass

from pickwise.product import Product
from pickwise_server.runtime.threads import Lane

INLINE_STEPS = 100_000  # edges and values; about half a millisecond
INLINE_VALUES = 2_000  # more than this take milliseconds to turn into a frame
WORD_BITS = 60


@dataclass(frozen=True, slots=True)
class Lanes:
    change: Lane  # without bounds
    costs: Lane
    count: Lane
    frames: Lane

    @classmethod
    def of(cls, product: Product) -> "Lanes":
        outline = product.outline
        values = int(outline.offsets[-1])
        frames = Lane.INLINE if values <= INLINE_VALUES else Lane.SWEEPS
        if not product.space.has_diagram:
            return cls(Lane.CHOICES, Lane.CHOICES, Lane.CHOICES, frames)

        def lane_for(passes: int) -> Lane:
            steps = passes * (product.diagram.edge_count + values)
            return frames if steps <= INLINE_STEPS else Lane.SWEEPS

        count_words = 1 + (values - len(outline.variables)) // WORD_BITS
        return cls(lane_for(1), lane_for(2 * len(outline.costs)), lane_for(count_words), frames)
