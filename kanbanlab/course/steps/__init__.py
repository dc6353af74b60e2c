"""The steps of a lesson, with a class for each kind. docs/reference/lessons.md defines every key.

To add a kind of step:

1. Write its class in `activities.py` or `questions.py`, and list it in `kinds.py`. Its fields are its keys in a file.
   `Step` in base.py explains its class settings and `runs_needed`. A new kind needs a new format of lesson, so that an
   older release can say why it cannot play it. A question's answer is stored as one whole number.
2. In game/lessons/play.py, `_set_the_stage` and `shown_result` choose what the floor shows. Keep any input under way in
   `LessonPlay`, and clear it in `_go_to`.
3. Word it in tui/content/story_text.py. In tui/screens/lesson.py, `controls` and `offered` say what the keyboard
   does, and `draw` shows any view of its own.
4. If a field gives the answer away, add it to classroom/sealing.py. The class has to accept `answer = 1`, which
   stands in for a sealed answer.
5. Describe it in docs/reference/lessons.md.
"""
