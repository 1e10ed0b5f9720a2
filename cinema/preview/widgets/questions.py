"""The questions that the window asks before anything could be lost."""

from enum import StrEnum
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFileDialog, QInputDialog, QMessageBox, QWidget


class Reply(StrEnum):
    SAVE = "Save"
    SAVE_AS = "Save as\u2026"
    OVERWRITE = "Overwrite"
    DISCARD = "Discard"
    STOP_AND_CLOSE = "Stop it and close"


def ask(parent: QWidget, question: str, *answers: Reply) -> Reply | None:
    """One of the answers, or None for Cancel, which is also what Escape gives."""
    box = QMessageBox(QMessageBox.Icon.NoIcon, "cinema", question, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = {box.addButton(text, QMessageBox.ButtonRole.AcceptRole): text for text in answers}
    box.setEscapeButton(box.addButton(QMessageBox.StandardButton.Cancel))
    box.exec()
    return next((text for button, text in buttons.items() if button is box.clickedButton()), None)


def ask_for_choice(parent: QWidget, question: str, choices: list[str]) -> str | None:
    choice, is_chosen = QInputDialog.getItem(parent, "cinema", question, choices, editable=False)
    return choice if is_chosen else None


def ask_for_file(
    parent: QWidget, title: str, suggestion: Path, suffixes: tuple[str, ...]
) -> Path | None:
    """The dialog itself asks before a file is replaced."""
    dialog = QFileDialog(parent, title, str(suggestion.absolute().parent))
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    dialog.setNameFilter(" ".join(f"*{suffix}" for suffix in suffixes))
    dialog.setDefaultSuffix(suffixes[0])
    dialog.selectFile(suggestion.name)
    return Path(dialog.selectedFiles()[0]) if dialog.exec() else None
