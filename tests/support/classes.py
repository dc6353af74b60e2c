"""A small lesson, and a class's work on it."""

import json
from pathlib import Path

from tests.support.commands import command

# Nothing varies. A card comes round every 10 minutes, so K cards make 6K an hour, and 40 an hour take 7 cards.
LESSON = """
format = 1
title = "A long raod"
solution = { K = 7 }
hints = ["Try seven."]
[scenario]
run = { length = "20 h", warmup = "1 h", replications = 2 }
knobs = { K = { start = 15, min = 1, max = 15 } }
station = [{ name = "press", time = "1 min", cards = "K", delay = "9 min" }]
goal = { minimize = "cards", require = ["throughput >= 40"] }
[[step]]
kind = "predict"
text = "How many an hour do two cards make?"
design = { K = 2 }
metric = "throughput"
options = [{ text = "Under ten", below = 10 }, "Ten or more"]
answer = 2
why = "Each makes six."
[[step]]
kind = "tune"
text = "Find the fewest cards."
[[step]]
kind = "quiz"
text = "What does a longer road need?"
options = ["Fewer cards", "Extra cards"]
answer = 2
why = "Cards are away for longer."
"""


def assign(*words, lesson=LESSON):
    Path("road.toml").write_text(lesson)
    answer = command("assign", "road.toml", "-o", "week.json", "--title", "Week 3", *words)
    assert answer.code == 0, answer.err
    return answer


def work(student, *tries, when="2026-12-01T10:00:00Z", answers=(2, 2), file="week.json"):
    """A submission's text. The last try is its design."""
    assignment, designs = json.loads(Path(file).read_text("utf-8")), [{"K": cards} for cards in tries]
    own = {"design": designs[-1], "tries": designs, "answers": dict(zip((1, 3), answers, strict=True))}
    head = {"format": 2, "kind": "submission", "assignment": assignment["id"], "variant": assignment.get("variant", 0)}
    return json.dumps(head | {"student": student, "handed_in": when, "exercises": {"road": own}})


def put(files, folder="in"):
    for name, text in files.items():
        (path := Path(folder, name)).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")
