import gc
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=HealthCheck
)
settings.load_profile("seeded")


def pytest_collection_finish():
    gc.freeze()  # the libraries and the tests stay, so no collection need go through them again


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("LCSVNE_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture
def frozen():
    """The folder with a sample of each released file format. Never edit its files."""
    return Path(__file__).parent / "frozen"
