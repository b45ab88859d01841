import pytest

from cpop_engine.studies.conduct import conduct
from cpop_engine.studies.machines import machines_at


@pytest.fixture(scope="package")
def local():
    with machines_at("", 2) as machines:
        yield machines


@pytest.fixture
def finish(local):
    """Prepare a study of a problem and conduct it to its end."""

    def finish(kind, design, problem, settings, machines=local, **given):
        study = kind(design, problem.rules, settings)
        vars(study).update(given)
        study.prepare(problem)
        for _ in conduct(study, problem, machines):
            pass
        return study

    return finish
