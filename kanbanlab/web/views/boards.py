"""The room's result as it stands, for the projector and for the teacher's page."""

from collections import Counter

from kanbanlab.evaluation import figures
from kanbanlab.evaluation.result import Result
from kanbanlab.game.floor.still_views import ready_view, tried_view
from kanbanlab.game.knob_cursor import knob_words
from kanbanlab.game.seasons.managed import ManagedRun
from kanbanlab.game.seasons.times import when
from kanbanlab.reports.debrief import pictures, seasons
from kanbanlab.reports.html import Markup, table, tag
from kanbanlab.room.activity import Activity
from kanbanlab.room.register import Visitor
from kanbanlab.room.room import Room
from kanbanlab.room.rounds import Round
from kanbanlab.room.seasons import SharedSeason
from kanbanlab.room.stored import Team
from kanbanlab.room.votes import Vote
from kanbanlab.sentences import counted
from kanbanlab.web.views.floor import floor
from kanbanlab.web.views.frame import clock, is_here, joined

_MOST_ROWS = 8


def headline(room: Room) -> Markup:
    activity, status = room.current, ""
    if room.vote:
        return tag("h1", "Vote ", tag("small", f"{len(room.vote.stored.votes)} of {len(_present(room))} have voted"))
    if isinstance(activity, SharedSeason):
        status = when(activity.season, activity.stored.time) + ("" if activity.is_running else ", paused")
    elif activity and (left := activity.seconds_left) is not None:
        status = clock(left)
    status = "over" if activity and not activity.stored.is_open else status
    return tag("h1", f"{activity.stored.title if activity else 'The course'} ", tag("small", status))


def board(room: Room, with_names: bool) -> Markup:
    if room.vote:
        return _vote(room.vote)
    if isinstance(room.current, Round):
        return _round(room.current, with_names)
    if isinstance(room.current, SharedSeason):
        return _season(room.current, room, with_names)
    return _places(room, room.current)


def _present(room: Room) -> list[Visitor]:
    return [visitor for visitor in room.register.everyone if is_here(visitor)]


def _name(visitor: Visitor, with_names: bool) -> str:
    return visitor.name if with_names else visitor.sender.alias


def _bars(counts: list[tuple[str, int]], marked: int | None = None) -> Markup:
    most = max([1, *(count for _, count in counts)])
    rows = [
        tag(
            "div",
            tag("span", f"{'✓ ' if number == marked else ''}{words}"),
            tag("span", tag("i", style=f"width: {90 * count / most:.0f}%"), count),
            class_="right" if number == marked else "",
        )
        for number, (words, count) in enumerate(counts, 1)
    ]
    return tag("div", *rows, class_="bars")


def _places(room: Room, activity: Activity | None) -> Markup:
    """Show how far the class has come."""
    if activity and not activity.stored.is_open:
        done = sum(map(activity.has_work_of, activity.counted))
        return tag("p", f"The work of {counted(done, 'student')} has been collected.")
    places = Counter(
        visitor.place or (activity and activity.state_of(visitor).capitalize()) or "At the menu"
        for visitor in _present(room)
    )
    if not places:
        return tag("p", "Nobody is here yet.")
    return _bars(sorted(places.most_common(_MOST_ROWS), key=lambda one: (len(one[0]), one[0])))


def _vote(vote: Vote) -> Markup:
    right, options = vote.right_answer, [option.text for option in vote.step.options]
    if vote.stored.stage == "voting":
        votes = tag("ol", *(tag("li", option) for option in options))
    else:
        votes = _bars([(option, vote.counts[number]) for number, option in enumerate(options, 1)], right)
    parts = [tag("p", vote.problem or (vote.why if right else vote.question), class_="question"), votes]
    if playback := vote.stage.playback:
        plan = playback.camera.plan
        if right and vote.runs:
            parts.append(floor(plan, tried_view(plan, vote.runs["run"])))
        else:
            is_running = vote.stored.stage == "run"
            parts.append(
                floor(plan, playback.view if is_running else ready_view(playback.line, plan, vote.stage.design))
            )
    return joined(parts)


def _round(round_: Round, with_names: bool) -> Markup:
    standings, chase = round_.standings, round_.chase
    goal = tag("p", round_.problem or figures.goal_text(round_.scenario))
    path = [one.best for one in chase.lanes[0].milestones if one.best and one.designs <= chase.counter] if chase else []
    if not (standings or path):
        return joined([goal, tag("p", "No design has been tried yet.")])
    runners = [(_name(visitor, with_names), result) for visitor, result in standings]
    bests = [result for _, result in standings]
    if path:
        runners = sorted(
            [*runners, (tag("b", "The optimizer", class_="optimizer"), path[-1])], key=lambda one: one[1].rank
        )
    ranks = [result.rank for _, result in runners]
    rows: list[list[object]] = [
        [
            1 + ranks.index(result.rank),
            name,
            figures.score_text(result, with_intervals=False) + ("" if result.feasible else " ✗"),
        ]
        for name, result in runners[:_MOST_ROWS]
    ]
    said = f"{sum(best.feasible for best in bests)} of {len(bests)} meet the goal."
    if chase and path:
        said = _chase_words(path[-1], bests, int(chase.counter), chase.is_over)
    beside = tag("div", tag("p", tag("b", said)), table([], rows))
    return joined([goal, tag("div", pictures.round_so_far(bests, round_.tried, path), beside, class_="charts")])


def _chase_words(leader: Result, bests: list[Result], designs: int, is_over: bool) -> str:
    passed = sum(leader.rank < best.rank for best in bests)
    said = f"After {counted(designs, 'design')}, the optimizer has passed {passed} of {len(bests)}."
    if not is_over:
        return said
    scenario = leader.scenario
    design = ", ".join(f"{knob_words(scenario, knob)} {leader.design[knob]}" for knob in scenario.free_knobs)
    return f"{said} Its design: {design}."


def _season(shared: SharedSeason, room: Room, with_names: bool) -> Markup:
    def name(team: Team) -> str:
        if shared.stored.in_teams:
            return f"Team {team.number}" + (f": {team.name}" if with_names else "")
        player = room.register.visitors.get(team.members[0])
        return _name(player, with_names) if player else "Someone"

    def up_to_now(run: ManagedRun) -> list[int]:
        return [*run.cash_curve[:-1], run.ledger.cash]

    season, fixed = shared.season, up_to_now(shared.fixed)
    plays = [
        seasons.Played(team.number, name(team), up_to_now(run)[: len(fixed)], team.decisions)
        for team, run in shared.runs
    ]
    plays.sort(key=lambda one: fixed[len(one.cash) - 1] - one.cash[-1])
    if not shared.stored.is_open:
        return joined(seasons.debrief(season, plays, fixed) or [tag("p", "Nobody played.")])
    news = " ".join(f"{when(season, at).capitalize()}: {one.text}" for at, one in shared.latest_news)
    words = tag("p", (news or season.rules.brief or season.about).replace("*", ""), class_="question")
    if not plays:
        return joined(
            [words, tag("p", "No team has been made yet." if shared.stored.in_teams else "Nobody is here yet.")]
        )
    race = tag("div", seasons.race(season, plays, fixed), seasons.standings(plays, fixed, _MOST_ROWS), class_="charts")
    return joined([words, race])
