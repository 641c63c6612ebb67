"""The problems for assessment. Those of notebooks/02-friction.ipynb are in friction.py."""

from importlib import import_module
from importlib.util import find_spec
from pathlib import Path

from ..assessment import AssessedProblem


def problems_of(notebook: Path) -> list[AssessedProblem]:
    """Return the problems of a chapter, in order."""
    module = f"{__name__}.{notebook.stem.lstrip('0123456789-').replace('-', '_')}"
    found = vars(import_module(module)).values() if find_spec(module) else ()
    return [problem for problem in found if isinstance(problem, AssessedProblem)]
