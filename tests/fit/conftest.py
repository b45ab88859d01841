import pytest

from cpop_engine.pool import Pool


@pytest.fixture(scope="package")
def pool():
    with Pool(1) as pool:
        yield pool
