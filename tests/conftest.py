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

# Each of these runs in one process, so that its servers and its browser start once. They are the
# longest and go first; the short files then fill the gaps.
TOGETHER = ("tests/browser/", "tests/jobs/cluster/", "tests/server/", "tests/jobs/queue/")


@pytest.hookimpl(tryfirst=True)  # before xdist reads the groups, and `-m` the marks
def pytest_collection_modifyitems(config, items):
    def place(item):
        for rank, folder in enumerate(TOGETHER):
            if item.nodeid.startswith(folder):
                return rank, folder
        return len(TOGETHER), item.nodeid.partition("::")[0]

    for item in items:
        if "real_models" in item.fixturenames:
            item.add_marker(pytest.mark.slow)
    if config.pluginmanager.has_plugin("xdist"):
        items.sort(key=place)
        for item in items:
            item.add_marker(pytest.mark.xdist_group(place(item)[1].replace("/", ".")))


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than there are cores, since many tests wait for a lease or a timeout."""
    return (os.cpu_count() or 1) + 1


@pytest.fixture(scope="session")
def real_models():
    """The folder of public benchmark models, which is not part of the project."""
    folder = os.environ.get("PICKWISE_MODELS")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set PICKWISE_MODELS to the folder of real models")
    return Path(folder)
