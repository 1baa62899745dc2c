import os
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Many container images forbid caching bytecode. Each process that a test starts would then compile
# Numba, Celery and SQLAlchemy from source, which takes several times as long as the start itself.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=int(os.environ.get("PICKWISE_TEST_EXAMPLES", "60")),
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def real_models():
    """The folder of public benchmark models, which is not part of the project."""
    folder = os.environ.get("PICKWISE_MODELS")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set PICKWISE_MODELS to the folder of real models")
    return Path(folder)
