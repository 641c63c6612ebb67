"""What a project is made of. Its prose is Markdown."""

from dataclasses import dataclass
from pathlib import Path

import phxlib


@dataclass(frozen=True, kw_only=True)
class Task:
    """A student sees the `title`, `marks` and `question`. The rest is for the lecturer.

    The `commands` give the `result` when they are run in the project's folder.
    """

    title: str
    marks: int
    question: str
    earned_by: str
    result: str
    commands: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Project:
    """A student sees the `scenario`, and never the `truth` from which the data were made."""

    title: str
    chapters: tuple[int, ...]
    scenario: str
    tasks: tuple[Task, ...]
    truth: str
    files: dict[str, str]


class Folder:
    """A project's files on disk, so that every result comes from the text that is handed out."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self.files: dict[str, str] = {}
        for reader in ("students", "lecturer"):
            (root / reader).mkdir(parents=True)

    def add(self, name: str, text: str) -> Path:
        """Keep a file, and return where it is."""
        self.files[name] = text
        (self._root / name).write_text(text, encoding="utf-8", newline="")
        return self._root / name

    def case(self, name: str, text: str) -> phxlib.Case:
        """Keep a case file, and read it."""
        return phxlib.load_case(self.add(name, text))

    def correlation(self, name: str, fit: phxlib.Fit) -> None:
        """Keep a fit as ``phx fit --save`` writes it."""
        phxlib.save_correlation(fit.correlation, self._root / name)
        self.files[name] = (self._root / name).read_text(encoding="utf-8")
