"""Say at the head of each exercise what kind it is."""

from docutils import nodes  # type: ignore[import-untyped]
from sphinx.application import Sphinx
from sphinx_exercise.nodes import is_exercise_enumerable_node  # type: ignore[import-untyped]

from ..course.exercise_guide import KINDS


def name_kinds(app: Sphinx, doctree: nodes.document) -> None:
    """Turn the class that gives an exercise's kind into a line under its title."""
    for exercise in doctree.findall(is_exercise_enumerable_node):
        for kind in filter(None, map(KINDS.get, exercise["classes"])):
            line = nodes.paragraph("", "", nodes.emphasis(text=kind), classes=["phx-kind"])
            exercise.insert(1, line)


def connect(app: Sphinx) -> None:
    """Register this module's handlers."""
    app.connect("doctree-read", name_kinds)
