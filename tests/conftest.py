"""Every test runs with no screen, and away from the settings and recent files of whoever runs it."""

import os

import platformdirs
import pytest

os.environ["QT_QPA_PLATFORM"] = "offscreen"


@pytest.fixture(autouse=True)
def user_folders(tmp_path_factory, monkeypatch):
    """The cache of compiled kernels is left where it is, so that they are compiled once."""
    home = tmp_path_factory.mktemp("user")
    for kind in "config", "data", "state":
        monkeypatch.setenv(f"XDG_{kind.upper()}_HOME", str(home / kind))  # for commands that a test starts

        def folder(name="", *_, kind=kind, **__):
            return home / kind / name

        monkeypatch.setattr(platformdirs, f"user_{kind}_path", folder)
        monkeypatch.setattr(platformdirs, f"user_{kind}_dir", lambda *args, folder=folder, **_: str(folder(*args)))
    return home


def pytest_make_parametrize_id(val, argname):
    """Packed bytes hold the time of packing, and parallel workers must all arrive at the same test names."""
    return argname if isinstance(val, bytes) else None
