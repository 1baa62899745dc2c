"""Small models with known counts, and one that no compile finishes."""

import random

from pickwise.formats import Source


def clause(width):
    """One clause over `width` variables, which has 2**width - 1 solutions."""
    return f"p cnf {width} 1\n{' '.join(map(str, range(1, width + 1)))} 0\n"


def endless(seed=0):
    """Random 3-SAT with few clauses: a solver is done at once, a diagram is astronomic."""
    chance = random.Random(seed)
    rows = (
        " ".join(str(chance.choice((v, -v))) for v in chance.sample(range(1, 401), 3)) + " 0\n"
        for _ in range(900)
    )
    return "p cnf 400 900\n" + "".join(rows)


REMARKED_COSTS = "variable,value,price,remark\n1,true,2.5,on request\n"  # reads with a warning
CONTRADICTION = "p cnf 2 3\n1 2 0\n-1 0\n-2 0\n"


def source(text):
    return Source("model.cnf", {"model.cnf": text.encode()})


def saved(folder, name, text):
    path = folder / name
    path.write_text(text)
    return path
