import subprocess
import sys
from pathlib import Path

# In a process of its own, where no other test has loaded a kernel.
SCRIPT = """
import numba.core.event
from pickwise import Product
from pickwise.product import warm_up
from tests.diagram.building import free_model, free_product

amounts = [[0, 3**i % 1000] for i in range(70)]
model = free_model(amounts, [[-a for a in row] for row in amounts], amounts[::-1])
product = Product.from_bytes(free_product(model).to_bytes())
warm_up()
# Numba takes this lock both to compile a kernel and to load one from its cache.
with numba.core.event.install_recorder("numba:compiler_lock") as recorder:
    session = product.session()
    session.set("v3", 1)
    session.bound("c0", min=9000, max=9001)
    session.bound("c1", max=-9001)
    for ask in ("domains", "count", "counts", "costs", "frontier", "probabilities", "complete"):
        getattr(session, ask)()
    session.lowest()
    session.best("c2", 2)
print(len(recorder.buffer))
"""


def test_after_warming_up_no_query_waits_for_numba():
    root = Path(__file__).parents[2]
    done = subprocess.run([sys.executable, "-c", SCRIPT], cwd=root, capture_output=True, text=True)
    assert (done.stdout.strip(), done.returncode) == ("0", 0), done.stderr
