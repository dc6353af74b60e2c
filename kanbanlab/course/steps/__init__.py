"""The steps of a lesson, with a class for each kind. docs/reference/lessons.md defines every key.

To add a kind of step:

1. Write its class in `activities.py` or `questions.py`, and list it in `kinds.py`. Its fields are its keys in a file.
   Set `kind`, `heading` and `since_format`. A question's answer is stored as one whole number.
2. In game/lessons/play.py, `_set_the_stage` chooses the run that it shows. Keep any input under way in `LessonPlay`,
   and clear it in `_go_to`.
3. Word it in tui/content/story_text.py. Give it its keys in `controls` and `offered` of tui/screens/lesson.py.
4. If a key gives the answer away, add it to classroom/sealing.py. The class has to accept `answer = 1`, which stands in
   for a sealed answer.
5. Describe it in docs/reference/lessons.md.
"""
