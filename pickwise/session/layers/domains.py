"""The first layer: each variable's valid values."""

from typing import Any

from pickwise.diagram.graph import Mask
from pickwise.session.naming import Naming


class SentDomains:
    """The valid values that one client was last sent."""

    def __init__(self, naming: Naming) -> None:
        self._naming = naming
        self._sent: Mask | None = None

    def delta(self, valid: Mask) -> dict[str, list[Any]]:
        """The domains that the client lacks. They then count as sent."""
        sent, self._sent = self._sent, valid
        if sent is None:
            return self._naming.domains(valid)
        return self._naming.domains_of(valid, valid != sent)
