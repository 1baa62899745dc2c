"""`python -m pickwise.warm_up` fills Numba's cache, which otherwise fills on first use."""

from pickwise.compiler import warming as compiler
from pickwise.diagram import warming as diagram
from pickwise.search import rotation

if __name__ == "__main__":
    for kernels in (diagram, rotation, compiler):
        kernels.warm_up()
