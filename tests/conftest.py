import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")

# The product also reads this variable, so only tests that ask for the samples get to see them.
SAMPLES = os.environ.pop("AERORISK_SAMPLES", None) or os.environ.get("AERORISK_TEST_SAMPLES")
os.environ["AERORISK_TEST_SAMPLES"] = SAMPLES or ""


@pytest.fixture(scope="module", autouse=True)
def shared_home(tmp_path_factory):
    """What one module stores, such as Lincoln's model, must not become another's default."""
    os.environ["AERORISK_HOME"] = str(tmp_path_factory.mktemp("home"))


@pytest.fixture
def home(tmp_path, monkeypatch):
    """An empty home, for a test that looks at what is stored."""
    monkeypatch.setenv("AERORISK_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture(scope="session")
def samples():
    if not SAMPLES:
        pytest.skip("needs the real sample files: set AERORISK_SAMPLES to their folder")
    return Path(SAMPLES)
