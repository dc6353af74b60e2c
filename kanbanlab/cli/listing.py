"""kanbanlab list"""

from kanbanlab.cli import arguments, output


def list_all(as_json: arguments.Json = False) -> None:
    """List the scenarios and lessons."""
    from kanbanlab.course.lesson import course
    from kanbanlab.report import table
    from kanbanlab.scenario.loading import load, preset_names

    presets, lessons = [load(name) for name in preset_names()], course()
    if as_json:
        output.show_json(
            {
                "scenarios": [
                    {"name": s.name, "title": s.title, "study": s.source.study, "knobs": list(s.knobs)} for s in presets
                ],
                "lessons": [{"name": one.name, "title": one.title, "chapter": one.chapter} for one in lessons],
            }
        )
        return
    scenario_rows = [(s.name, s.title, str(len(s.knobs))) for s in presets]
    lesson_rows = [(lesson.name, lesson.title, lesson.chapter) for lesson in lessons]
    output.show(table(("Scenario", "Title", "Knobs"), scenario_rows, left=2), "")
    output.show(table(("Lesson", "Title", "Chapter"), lesson_rows, left=3))
