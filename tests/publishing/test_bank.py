"""The problems for assessment. Each one checks its working against a second route as it runs."""

import re
from contextlib import suppress

import pytest

from publishing.course.assessment import UnsuitableError
from publishing.course.bank import problems_of
from publishing.project import ROOT

CHAPTERS = sorted(ROOT.glob("notebooks/*.ipynb"))
PROBLEMS = [problem for chapter in CHAPTERS for problem in problems_of(chapter)]
DRAWS = 16
each_problem = pytest.mark.parametrize(
    "problem", PROBLEMS, ids=lambda p: f"{p.write.__module__.split('.')[-1]}-{p.write.__name__}"
)


@pytest.mark.parametrize("chapter", CHAPTERS, ids=lambda path: path.stem)
def test_a_chapter_has_two_problems(chapter):
    assert len(problems_of(chapter)) >= 2


@each_problem
def test_a_problem_has_several_parts_and_ten_marks(problem):
    task = problem.task()
    assert task.marks == 10
    assert sum(part.answer is not None for part in task.parts) >= 2
    assert all(part.marks and part.tolerance <= 0.05 for part in task.parts)


@each_problem
def test_most_draws_are_fair_and_a_neighbours_answers_are_of_no_use(problem):
    tasks = []
    for seed in range(DRAWS):
        with suppress(UnsuitableError):
            tasks.append(problem.task(**problem.draw(str(seed))))
    assert len(tasks) >= DRAWS / 2
    assert len({task.statement for task in tasks}) >= len(tasks) - 1
    for task in tasks:
        assert task.marks == 10
        assert not re.search(r"\d\.\d{8}|\de[-+]\d|\bnan\b", task.statement), task.statement
    for versions in zip(*(task.parts for task in tasks), strict=True):
        if versions[0].answer is not None:
            answers = [part.answer for part in versions]
            assert max(answers) - min(answers) > 4 * versions[0].margin, versions[0].question
