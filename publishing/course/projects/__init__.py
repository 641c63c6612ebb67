"""The course's projects: a brief and data for the students, and a guide for the lecturer."""

import tempfile
from functools import cache
from pathlib import Path

from . import plant_log, rig, waste_heat
from .pages import brief, guide
from .project import Folder, Project

__all__ = ["project_files", "projects"]


@cache
def projects() -> dict[str, Project]:
    """Work every project, and return each under the name of its folder."""
    makers = {"waste-heat": waste_heat.work, "rig": rig.work, "plant-log": plant_log.work}
    with tempfile.TemporaryDirectory() as scratch:
        return {name: work(Folder(Path(scratch, name))) for name, work in makers.items()}


def project_files() -> dict[str, str]:
    """Return the text of every file, by its relative path. Only NAME/students/ is to hand out."""
    files: dict[str, str] = {}
    for name, project in projects().items():
        pages = {"students/brief.html": brief(project), "guide.html": guide(project)}
        files |= {f"{name}/{path}": text for path, text in (pages | project.files).items()}
    return files
