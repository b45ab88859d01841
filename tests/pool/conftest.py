import pytest

from cpop_engine.pool import Pool


@pytest.fixture(scope="module")
def pool():
    with Pool(2) as pool:
        yield pool


@pytest.fixture
def session(pool):
    with pool.session(2) as session:
        session.share("greeting", "hello")
        yield session
