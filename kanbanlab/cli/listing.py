"""kanbanlab list"""

from kanbanlab.cli import arguments, output


def list_all(as_json: arguments.Json = False) -> None:
    """List the scenarios, lessons and seasons."""
    from kanbanlab.course.lesson import course
    from kanbanlab.course.season import load_season, season_names
    from kanbanlab.reports.tables import table
    from kanbanlab.scenario.loading import load, preset_names

    presets, lessons = [load(name) for name in preset_names()], course()
    seasons = [load_season(name) for name in season_names()]
    if as_json:
        output.show_json(
            {
                "scenarios": [
                    {"name": s.name, "title": s.title, "study": s.source.study, "knobs": list(s.knobs)} for s in presets
                ],
                "lessons": [{"name": one.name, "title": one.title, "chapter": one.chapter} for one in lessons],
                "seasons": [{"name": one.name, "title": one.title, "minutes": one.rules.minutes} for one in seasons],
            }
        )
        return
    scenario_rows = [(s.name, s.title, str(len(s.knobs))) for s in presets]
    lesson_rows = [(lesson.name, lesson.title, lesson.chapter) for lesson in lessons]
    output.show(table(("Scenario", "Title", "Knobs"), scenario_rows, left=2), "")
    output.show(table(("Lesson", "Title", "Chapter"), lesson_rows, left=3), "")
    season_rows = [(season.name, season.title, str(season.rules.minutes)) for season in seasons]
    output.show(table(("Season", "Title", "Minutes"), season_rows, left=2))
