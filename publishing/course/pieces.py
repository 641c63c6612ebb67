"""Split a page into prose and code, marking what belongs to an exercise or to a solution."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from ..project import BookError

EQUATION_TAG = "eq-"
EQUATION_LABEL = re.compile(r"\$\$ *\((?P<label>[^()\s]+)\) *$", re.MULTILINE)
_OPTIONS = r"(?P<options>(?::[\w-]+:.*\n)*)"
_FENCE = r"^(?P<fence>`{3,}|:{3,})"
DIRECTIVE = re.compile(
    rf"{_FENCE}\{{(?P<name>[\w:-]+)\}} *(?P<argument>.*)\n{_OPTIONS}(?P<body>(?s:.*?))"
    r"^(?P=fence) *$",
    re.MULTILINE,
)


@dataclass(frozen=True)
class Piece:
    """Prose, a code cell, or the heading of an exercise or a solution."""

    kind: Literal["prose", "code", "heading"]
    source: str
    metadata: dict[str, Any] = field(default_factory=dict)
    part: Literal["text", "exercise", "solution"] = "text"
    exercise: str = ""  # the label of the exercise that this sets or solves

    @property
    def tags(self) -> list[str]:
        """The cell's tags, or the exercise's classes."""
        return list(self.metadata.get("tags", ()))

    @property
    def equation_labels(self) -> list[str]:
        """The labels of the numbered equations that are typed in the prose or made by the cell."""
        if self.kind == "code":
            return [tag for tag in self.tags if tag.startswith(EQUATION_TAG)]
        return EQUATION_LABEL.findall(self.source)

    @property
    def figure(self) -> dict[str, str]:
        """The caption and name of the figure that the cell draws; empty if it draws none."""
        return dict(self.metadata.get("mystnb", {}).get("figure", {}))


def option(directive: re.Match[str], name: str) -> str:
    """Return one option of a directive, or an empty string."""
    found = re.search(rf"^:{name}: *(.*\S)", directive["options"], re.MULTILINE)
    return found[1] if found else ""


def read_pieces(path: Path) -> list[Piece]:
    """Return the pieces of a notebook or Markdown page, without the cells that guard its prose."""
    text = path.read_text(encoding="utf-8")
    cells = [{"cell_type": "markdown", "source": text, "metadata": {}}]
    if path.suffix == ".ipynb":
        cells = json.loads(text)["cells"]
    pieces = []
    heading = None
    for piece in (piece for cell in cells for piece in _split(cell)):
        if piece is None or piece.kind == "heading":
            if (piece is None) == (heading is None):
                raise BookError(_unpaired(path, heading))
            heading = piece
        if piece is not None and "remove-cell" not in piece.tags:
            owner = heading or piece
            pieces.append(replace(piece, part=owner.part, exercise=owner.exercise))
    if heading:
        raise BookError(_unpaired(path, heading))
    return pieces


def _unpaired(path: Path, heading: Piece | None) -> str:
    what = f"the {heading.part} {heading.exercise} has no end" if heading else "an end has no start"
    return f"In {path.name}, {what}: pair each {{…-start}} directive with a {{…-end}}."


def _split(cell: dict[str, Any]) -> Iterator[Piece | None]:
    """Yield a cell's pieces, and None where an exercise or a solution ends."""
    source = "".join(cell["source"])
    if cell["cell_type"] != "markdown":
        yield Piece("code", source, cell["metadata"])
        return

    def prose(text: str) -> list[Piece]:
        return [Piece("prose", text.strip(), cell["metadata"])] if text.strip() else []

    position = 0
    for directive in DIRECTIVE.finditer(source):
        part, _, gate = directive["name"].partition("-")
        if part not in ("exercise", "solution"):
            continue
        yield from prose(source[position : directive.start()])
        position = directive.end()
        if gate != "end":
            title = directive["argument"].strip()
            if part == "exercise":
                classes = {"tags": option(directive, "class").split()}
                yield Piece("heading", title, classes, "exercise", option(directive, "label"))
            else:
                yield Piece("heading", "", part="solution", exercise=title)
            yield from prose(directive["body"])
        if gate != "start":
            yield None
    yield from prose(source[position:])
