import matplotlib
import pytest
from hypothesis import settings

from support.gstat import reference

matplotlib.use("agg")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture
def walker():
    return reference("data_walker")


@pytest.fixture
def drillholes():
    return reference("data_drillholes")
