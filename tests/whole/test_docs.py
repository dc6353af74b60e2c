"""Follows each page of the manual from top to bottom, in an empty folder."""

import doctest
import re
import shlex
from pathlib import Path

import pytest

from kanbanlab.course.lesson import course
from kanbanlab.evaluation.referee import Referee
from kanbanlab.scenario.loading import load
from kanbanlab.search.adapter import problem_of
from kanbanlab.search.core.driver import Search
from tests.support.commands import command
from tests.support.places import ROOT
from tests.support.terminals import Terminal

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*/*.md"))]
TUTORIAL = ROOT / "docs/tutorial/your-first-line.md"


def blocks(page):
    """Each block's language, the file to save it as, and its text."""
    return re.findall(r"^```(\w*)(?: file=(\S+))?\n(.*?)^```$", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def commands(language, text):
    lines = [shlex.split(line, comments=True) for line in text.splitlines()] if language == "sh" else []
    return [words[1:] for words in lines if words[:1] == ["kanbanlab"]]


def has_examples(page):
    return any(language == "pycon" or commands(language, text) for language, _, text in blocks(page))


def play(words):
    with Terminal(*words) as game:
        game.wait_for("help")
        if words and words[-1].endswith(".json"):
            # Some work to hand in: one try at the last exercise.
            game.press("\x1b[B\r", "enter try it")
            game.press("\r", "of the time")
        elif words and words[-1] == "cell.csv":
            game.press("r", "space pause")
            game.press("o", "cancel")


@pytest.mark.parametrize("page", filter(has_examples, sorted(set(PAGES) - {TUTORIAL})), ids=lambda page: page.name)
def test_the_examples_work(page, tmp_path, monkeypatch, short_searches):
    monkeypatch.chdir(tmp_path)
    Path("handed-in").mkdir()
    if page.name == "what-if.md":
        follow(TUTORIAL, only_files=True)
    follow(page)


def test_the_tutorial_shows_real_output(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    follow(TUTORIAL)


def follow(page, only_files=False):
    names, printed = {}, ""
    for language, file, text in blocks(page):
        if file:
            Path(file).write_text(text, "utf-8")
        if only_files:
            continue
        if language == "output":
            for piece in text.split("...\n"):
                assert " ".join(piece.split()) in printed
        if language == "pycon":
            example = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert doctest.DocTestRunner().run(example, clear_globs=False).failed == 0
            names = example.globs
        for words in commands(language, text):
            if words[:1] in ([], ["play"]):
                play(words)
            else:
                answer = command(*words)
                assert answer.code == 0 and answer.out, (words, answer.err)
                printed = " ".join((answer.err + answer.out).split())


def test_the_example_optimizer_beats_the_start():
    (source,) = [text for language, _, text in blocks(ROOT / "docs/reference/python.md") if language == "python"]
    names = {}
    exec(source, names)
    referee = Referee(load("sunroof"), "compiled")
    problem = problem_of(referee, 1)
    winner = referee.score(problem.space.design(Search(problem, names["search"], 200, 1).run().point))
    assert winner.rank < referee.score().rank


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        text = (page.parent / target if target else page).read_text("utf-8")
        headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_teacher_is_told_each_lessons_aim():
    rows = "\n".join(f"| `{lesson.name}` | {lesson.aim} |" for lesson in course())
    assert rows in (ROOT / "docs/guides/teaching.md").read_text("utf-8")
