"""What the window remembers from one day to the next."""

from pathlib import Path

import platformdirs
from PySide6.QtCore import QByteArray, QSettings
from PySide6.QtGui import QAction

MOST_RECENT = 6  # files: as many as the first screen has room for


class Preferences:
    def __init__(self) -> None:
        path = platformdirs.user_config_path("cpop-planner", appauthor=False) / "window.ini"
        self._store = QSettings(str(path), QSettings.Format.IniFormat)

    @property
    def theme(self) -> str:
        return str(self._store.value("theme", "system"))

    @theme.setter
    def theme(self, name: str) -> None:
        self._store.setValue("theme", name)

    @property
    def geometry(self) -> QByteArray:
        saved = self._store.value("geometry")
        return saved if isinstance(saved, QByteArray) else QByteArray()

    @geometry.setter
    def geometry(self, saved: QByteArray) -> None:
        self._store.setValue("geometry", saved)
        self._store.sync()

    def keep_tick(self, name: str, action: QAction) -> None:
        """Tick a menu's item as it was last left, and remember each change."""
        action.setChecked(bool(self._store.value(name, action.isChecked(), bool)))
        action.toggled.connect(lambda ticked: self._store.setValue(name, ticked))

    @property
    def recent(self) -> list[Path]:
        """The schedules opened last, newest first."""
        saved = self._store.value("recent") or []
        return [Path(str(name)) for name in (saved if isinstance(saved, list) else [saved])]

    def last_folder(self) -> Path:
        """Where the planner last worked, for file dialogs to start in."""
        recent = self.recent
        return recent[0].parent if recent else Path.home()

    def remember(self, path: Path) -> None:
        self._store.sync()  # another window may have added to the list
        paths = dict.fromkeys([path.absolute(), *self.recent])
        self._store.setValue("recent", [str(each) for each in paths][:MOST_RECENT])
        self._store.sync()
