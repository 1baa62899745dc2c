import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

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
