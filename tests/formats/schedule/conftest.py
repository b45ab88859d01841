import pytest

from cpop_engine.formats.schedule import ImportOptions, import_schedule


@pytest.fixture
def read(tmp_path):
    """Import the given lines as a file."""

    def read(*lines, encoding_used="utf-8", **options):
        path = tmp_path / "flights.csv"
        path.write_bytes("\n".join(lines).encode(encoding_used))
        return import_schedule(path, ImportOptions(**options))

    return read
