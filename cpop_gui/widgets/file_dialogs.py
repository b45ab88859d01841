"""Asking where to save a file."""

import re
from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

_FOLDER = "exportFolder"  # a property of the window


def suggest_folder(window: QWidget, folder: Path) -> None:
    """Have the window's next dialog for saving start in this folder."""
    window.setProperty(_FOLDER, str(folder))


def file_name(text: str) -> str:
    """The text as a name that every file system takes."""
    return re.sub(r"[^\w.-]+", "-", text).strip("-.") or "export"


def ask_where_to_save(parent: QWidget, title: str, suggested: Path, kinds: Mapping[str, str]) -> Path | None:
    """A path that ends in one of the suffixes that `kinds` names. The window remembers its folder for the next."""
    filters = {f"{name} (*{suffix})": suffix for name, suffix in kinds.items()}
    first = next(iter(kinds.values()))
    start = Path(parent.window().property(_FOLDER) or "") / f"{str(suggested).removesuffix(first)}{first}"
    name, chosen = QFileDialog.getSaveFileName(parent, title, str(start), ";;".join(filters))
    if not name:
        return None
    path = Path(name)
    wanted = filters.get(chosen, first)
    if path.suffix.lower() not in kinds.values():
        path = path.with_name(path.name + wanted)
    elif path.name == start.name:
        path = path.with_suffix(wanted)  # some systems' dialogs leave the suggested suffix when the kind changes
    if path != Path(name) and path.exists() and not _may_replace(parent, path):
        return None
    suggest_folder(parent.window(), path.parent)
    return path


def _may_replace(parent: QWidget, path: Path) -> bool:
    buttons = QMessageBox.StandardButton.Yes | QMessageBox.StandardButton.No
    box = QMessageBox(
        QMessageBox.Icon.Question, "Replace the file?", f"{path.name} exists. Replace it?", buttons, parent
    )
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box.exec() == QMessageBox.StandardButton.Yes


def show_failure(parent: QWidget, error: Exception) -> None:
    box = QMessageBox(QMessageBox.Icon.Warning, "Not saved", str(error), QMessageBox.StandardButton.Ok, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()
