"""The baseline for valid domains: incremental CaDiCaL that reuses each solution found."""

import numpy as np
from numpy.typing import NDArray
from pysat.solvers import Cadical195

from pickwise.logic.encode import TRUE, encode
from pickwise.model import Model


class PlainLoop:
    def __init__(self, model: Model) -> None:
        encoding = encode(model)
        clauses, true = encoding.cnf(), encoding.reserve(1)
        self._solver = Cadical195(bootstrap_with=[*clauses, [true]])
        self._literals = np.array([true if v == TRUE else v for v in encoding.value_literals])

    def valid_values(self, allowed: NDArray[np.bool_]) -> NDArray[np.bool_]:
        literals, valid = self._literals, np.zeros_like(allowed)
        assumptions = (-literals[~allowed]).tolist()
        for value in np.flatnonzero(allowed).tolist():
            if not valid[value] and self._solver.solve([*assumptions, int(literals[value])]):
                valid |= np.array(self._solver.get_model())[np.abs(literals) - 1] == literals
        return valid
