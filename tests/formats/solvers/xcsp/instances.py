"""Small instances over three integers, and their solutions by brute force."""

import itertools


def version3(constraints, variables='<array id="x" size="[3]"> -1..2 </array>', more=""):
    return f"""<instance format="XCSP3" type="CSP"><variables>{variables}</variables>
        <constraints>{constraints}</constraints>{more}</instance>"""


def where(holds):
    return {row for row in itertools.product(range(-1, 3), repeat=3) if holds(*row)}
