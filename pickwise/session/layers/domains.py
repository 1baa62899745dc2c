"""The first layer: each variable's valid values."""

from pickwise.diagram.graph import Mask
from pickwise.session.solution_space import SolutionSpace


class SentDomains:
    """The valid values that one client was last sent."""

    def __init__(self, space: SolutionSpace) -> None:
        self._naming = space.naming
        self._sent: Mask | None = None

    def delta(self, valid: Mask) -> dict[str, list[str]]:
        """The domains that the client lacks. They then count as sent."""
        sent, self._sent = self._sent, valid
        if sent is None:
            return self._naming.domains(valid)
        return self._naming.domains_of(valid, valid != sent)
