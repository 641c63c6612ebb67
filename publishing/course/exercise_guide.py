"""A list of the book's exercises, by kind and objective, from which a lecturer can choose."""

import re
from collections.abc import Iterator

from .catalogue import Catalogue, Page
from .pieces import Piece
from .printable import html_of, page
from .prose import Converter

KINDS = {
    "kind-concept": "Concept",
    "kind-hand": "By hand",
    "kind-steps": "Several steps",
    "kind-open": "Open problem",
}
OBJECTIVES = re.compile(
    r"you\s+will\s+be\s+able\s+to:?\s+((?:^- .+\n?(?:^ +.+\n?)*)+)", re.MULTILINE
)


def objectives(chapter: Page) -> list[str]:
    """Return what the chapter says that its reader will be able to do."""
    found = OBJECTIVES.search("\n\n".join(p.source for p in chapter.pieces if p.kind == "prose"))
    items = re.split(r"(?m)^- ", found[1])[1:] if found else []
    return [" ".join(item.split()) for item in items]


def served(heading: Piece) -> list[int]:
    """Return the numbers of the objectives that an exercise serves."""
    return [int(tag.partition("-")[2]) for tag in heading.tags if tag.startswith("objective-")]


def exercise_guide(catalogue: Catalogue) -> str:
    """Return the list as a page to print."""
    title = "The exercises, by kind and objective"
    chapters = [
        Converter(catalogue, chapter).convert("\n".join(_lines(catalogue, chapter)))
        for chapter in catalogue.chapters
    ]
    return page(title, html_of("\n\n".join([f"# {title}", *chapters])))


def _lines(catalogue: Catalogue, chapter: Page) -> Iterator[str]:
    yield f"## {chapter.number}. {chapter.title}\n\nAfter this chapter a student can\n"
    yield from (f"{number}. {text}" for number, text in enumerate(objectives(chapter), start=1))
    yield "\n| Exercise | Title | Kind | Objectives |\n| --- | --- | --- | --- |"
    for heading in chapter.exercises:
        number = catalogue.target(heading.exercise, chapter).number
        kind = "".join(KINDS.get(tag, "") for tag in heading.tags)
        yield f"| {number} | {heading.source} | {kind} | {', '.join(map(str, served(heading)))} |"
