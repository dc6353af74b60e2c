"""The steps of a lesson, with a class for each kind. docs/reference/lessons.md defines every key.

To add a kind of step:

1. Write its class in `activities.py` or `questions.py`, and list it in `kinds.py`. Its fields are its keys in a file.
2. If it shows more than its text, add a case to `LessonPlay._set_the_stage` in game/lessons/play.py.
3. If it has keys of its own on the keyboard, add a case to `LessonPage` in tui/screens/lesson.py.
"""
