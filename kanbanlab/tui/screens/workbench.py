"""What the bench and a lesson share: the widgets and the keys of a round of tuning."""

from collections.abc import Callable
from functools import partial

from rich.console import RenderableType
from textual.app import ComposeResult
from textual.containers import Horizontal

from kanbanlab.coach.reading import falls_short
from kanbanlab.course.lesson import GAPS, Lesson
from kanbanlab.evaluation.result import Result
from kanbanlab.game.contest import RACE, Contest, open_contest
from kanbanlab.game.floor.plan import FloorPlan
from kanbanlab.game.floor.replay import Replay
from kanbanlab.game.floor.still_views import ready_view, tried_view
from kanbanlab.game.floor.view import FloorView
from kanbanlab.game.knob_cursor import KnobCursor
from kanbanlab.game.notice import Topic
from kanbanlab.game.tuning import Tuning
from kanbanlab.reports.results import advice_report, result_report
from kanbanlab.tui import keys
from kanbanlab.tui.content import bench_messages, bench_plots, cost_plots, reader_pages
from kanbanlab.tui.keys import Controls, Key
from kanbanlab.tui.screens.contest import ContestPage
from kanbanlab.tui.screens.frames import PLAYING_KEYS, Frames
from kanbanlab.tui.screens.page import Page
from kanbanlab.tui.screens.reader import Reader
from kanbanlab.tui.screens.replay import ReplayPage
from kanbanlab.tui.widgets.bars import GoalLine, TitleBar, Words
from kanbanlab.tui.widgets.cost_picture import CostPicture
from kanbanlab.tui.widgets.floor.widget import Floor
from kanbanlab.tui.widgets.gauges import Gauges
from kanbanlab.tui.widgets.illustrations import Illustration, StillChart, StillFloor
from kanbanlab.tui.widgets.knob_list import KnobList
from kanbanlab.tui.widgets.panels import Panels

# The title, the goal and the keys. Under the picture, the gauges and the message have so many rows.
_FIXED_ROWS, _DESK_ROWS = 3, 6
_LEAST_FLOOR_ROWS, _HEIGHT_FOR_TWO_CHARTS = 7, 30
# These need the rows of the gauges too.
_LONG_TEXTS = (Topic.WELCOME, Topic.TASK, Topic.HINT, Topic.SOLUTION)


class Workbench:
    def __init__(
        self,
        page: Page,
        tuning: Tuning,
        close_contest: Callable[[Contest], None] = Contest.close,
        lesson: Lesson | None = None,
    ) -> None:
        self._page, self._tuning, self._close_contest = page, tuning, close_contest
        self.frames, self.knobs = Frames(page, tuning), KnobCursor(tuning, lesson)
        self._title_bar, self._goal, self._message = TitleBar(""), GoalLine(tuning.scenario), Words(id="message")
        self.picture = Floor(self._click_on_knob) if tuning.playback else CostPicture()
        self._panels = Panels(tuning, page.options.charts_per_second, lesson is not None and lesson.chart == "limits")
        self._gauges, self._knob_list = Gauges(tuning), KnobList(self.knobs)
        self._desk = Horizontal(self._knob_list, self._panels, id="desk")
        # The player has asked for the other chart: the tries in place of the floor, or a cost model's second chart.
        self._chart_in_front = False
        self._saving_notice = tuning.slot.progress.notice

    def compose(self) -> ComposeResult:
        yield from (self._title_bar, self._goal, self.picture, self._desk, self._gauges, self._message)

    def draw(
        self, title: str, result: Result | None, story_rows: int = 0, scene: tuple[FloorPlan, FloorView] | None = None
    ) -> None:
        """Draw the bench. `result` is what the floor shows while no run is playing.

        With `story_rows`, so many rows under the picture are left to a lesson, which may have a `scene` of its own.
        """
        tuning, is_tuning = self._tuning, not story_rows
        self._title_bar.show(bench_messages.standing(tuning) + self.frames.status(), title)
        self._goal.show(tuning.scenario)
        self._goal.visible = scene is None
        if isinstance(self.picture, CostPicture):
            self._draw_costs(self.picture, is_tuning)
        else:
            self._draw_floor(self.picture, result, story_rows, scene)
        self._message.display = is_tuning
        has_a_try = tuning.shown_try is not None and not tuning.trying and tuning.notice.topic not in _LONG_TEXTS
        # A cost model's picture has its score already.
        self._gauges.display = is_tuning and has_a_try and tuning.scenario.is_simulated
        self._message.styles.margin = (0 if self._gauges.display else 1, 0, 0, 0)
        if is_tuning:
            self._gauges.redraw()
            self._message.show(bench_messages.message(tuning, self.knobs))
        self.frames.keep_time()
        if (notice := tuning.slot.progress.notice) != self._saving_notice:
            self._saving_notice = notice
            self._page.notify(notice, severity="warning", markup=False, timeout=10)

    def _draw_costs(self, picture: CostPicture, is_tuning: bool) -> None:
        tuning, chosen = self._tuning, self.knobs.chosen
        is_tall = self._page.app.size.height >= _HEIGHT_FOR_TWO_CHARTS
        # With a limit on tries, the curve would be a free try at every point. The picture then has the stock.
        with_curve = is_tuning and tuning.slot.tries_left is None and (is_tall or not self._chart_in_front)
        picture.display, self._desk.display, self._panels.display = True, is_tuning, is_tall
        picture.show(tuning.stage, chosen, tuning.hides_cost, with_curve)
        if is_tuning:
            self._knob_list.show(tuning.scenario)
        if is_tuning and is_tall:
            wants_stock = with_curve and not self._chart_in_front
            self._panels.show(cost_plots.stock_plot(tuning.stage, chosen) if wants_stock else None)

    def _draw_floor(
        self, floor: Floor, result: Result | None, story_rows: int, scene: tuple[FloorPlan, FloorView] | None
    ) -> None:
        tuning, (width, height) = self._tuning, self._page.app.size
        assert tuning.playback
        self._desk.display = self._chart_in_front and not story_rows
        floor.display, self._knob_list.display = not self._desk.display, False
        rows = max(_LEAST_FLOOR_ROWS, height - _FIXED_ROWS - (story_rows or _DESK_ROWS))
        if self._desk.display:
            self._panels.show()
        elif scene:
            floor.show(*scene, width, rows)
        else:
            dials = self.knobs.dials_of(tuning.stage.design) if story_rows else self.knobs.dials
            floor.show(tuning.playback.camera.plan, tuning.floor_view(result), width, rows, dials)

    def _click_on_knob(self, knob: str, steps: int) -> None:
        if self._message.display:
            self.knobs.once_typed(self.knobs.take, knob, steps)

    def watching_controls(self) -> Controls:
        return self.frames.controls() | {keys.DATA_SHEET: self._show_data, keys.FACTS: self._show_facts}

    def tuning_controls(
        self,
        try_design: Callable[[], None],
        optimize: Callable[[], Contest | None],
        go_on: Callable[[], None] | None = None,
    ) -> Controls:
        """Return the keys of tuning. Enter tries a design, and then leads on: to what went wrong, or by `go_on`."""
        tuning, knobs, once_typed = self._tuning, self.knobs, self.knobs.once_typed
        follow_up = self._replay_the_worst if self._has_a_miss_to_see else go_on if self._is_done else None
        turning: Controls = keys.typing(knobs) | {
            keys.PICK_KNOB: partial(once_typed, knobs.move),
            keys.TURN_KNOB: partial(once_typed, knobs.turn),
            keys.APPLY_TO_ALL: partial(once_typed, knobs.apply_to_all),
        }
        return (turning if knobs.names else {}) | {
            keys.SCORE: follow_up or partial(once_typed, try_design),
            keys.RUN: partial(once_typed, tuning.run),
            keys.UNDO: knobs.undo,
            keys.OPTIMIZE: partial(once_typed, lambda: self.hold(optimize())),
            keys.RACE: partial(once_typed, lambda: self.hold(open_contest(tuning, RACE))),
            keys.COACH: self._ask_the_coach,
            keys.WORST: self._replay_the_worst,
            keys.SWITCH_CHART: self._switch_chart,
            keys.DETAILS: self._show_details,
            keys.TRIES: self._show_tries,
            keys.EXPORT: self._export,
        }

    @property
    def _fresh_result(self) -> Result | None:
        """The score of the knobs' design, while that is what the screen speaks of."""
        tuning = self._tuning
        is_settled = tuning.notice.topic is Topic.DESIGN and not (tuning.trying or self.knobs.typed)
        return tuning.tries.find(tuning.design) if is_settled else None

    @property
    def _has_a_miss_to_see(self) -> bool:
        result = self._fresh_result
        return result is not None and result.scenario.is_simulated and not result.jam and falls_short(result)

    @property
    def _is_done(self) -> bool:
        return (result := self._fresh_result) is not None and self._tuning.tries.worth(result) == len(GAPS)

    def offered(self, more: list[Key], can_go_on: bool = False) -> list[Key]:
        """Return the keys of a playing run, or else those of tuning with `more`, less any that are of no use now."""
        tuning, last = self._tuning, [keys.HELP, keys.BACK]
        if tuning.stage.playing:
            return [*PLAYING_KEYS, *last]
        if tuning.trying:
            return last
        enter = keys.SCORE.saying("see why" if self._has_a_miss_to_see else "try it")
        if can_go_on and self._is_done:
            return [keys.SCORE.saying("go on"), keys.TURN_KNOB, keys.RUN, *last]
        useless = [keys.OPTIMIZE, keys.RACE] if tuning.slot.optimizer_locked else []
        useless += [keys.COACH] if tuning.slot.restricted else []
        useless += [] if tuning.scenario.is_simulated else [keys.RUN, keys.COACH]
        useless += [] if tuning.tries.find(tuning.design) else [keys.COACH, keys.DETAILS]
        useless += [keys.PICK_KNOB, keys.TURN_KNOB][: max(0, 2 - len(self.knobs.names))]
        wanted = [keys.TURN_KNOB, keys.PICK_KNOB, enter, *more, *last]
        return [key for key in wanted if key not in useless]

    def hold(self, contest: Contest | None, then: Callable[[], object] = lambda: None) -> None:
        def closed() -> None:
            assert contest
            self._close_contest(contest)
            self._page.call_after_refresh(then)

        if contest:
            self._page.open(ContestPage(self._page.options, contest), closed)

    def _switch_chart(self) -> None:
        self._chart_in_front = not self._chart_in_front

    def _export(self) -> None:
        if self._page.options.served:
            self._tuning.tell(
                Topic.PROBLEM, f"A game in a browser writes no files. {keys.TRIES.shown} lists your tries."
            )
        else:
            self._tuning.export()

    def _read(self, heading: str, content: RenderableType, picture: Illustration | None = None) -> None:
        self._page.open(Reader(self._page.options, heading, content, picture=picture))

    def _floor_of(self, result: Result | None) -> StillFloor | None:
        """Return a result's floor or, with no result, the design as it stands ready."""
        tuning = self._tuning
        if not (playback := tuning.playback):
            return None
        plan = playback.camera.plan
        if result:
            return StillFloor((plan, tried_view(plan, result, advice=tuning.advice.get(result))))
        return StillFloor((plan, ready_view(playback.line, plan, tuning.stage.design)))

    def _replay_the_worst(self) -> None:
        if self._tuning.scenario.is_simulated and (result := self._tuning.scored()):
            self._page.open(ReplayPage(self._page.options, Replay(result)))

    def _show_data(self) -> None:
        page = reader_pages.data_page(self._tuning.stage.scenario, self._tuning.stage.design)
        self._page.open(
            Reader(self._page.options, "Data sheet", page, {keys.FACTS: self._show_facts}, self._floor_of(None))
        )

    def _show_facts(self) -> None:
        self._read("Where the numbers come from", reader_pages.facts_page(self._tuning.scenario), self._floor_of(None))

    def _show_tries(self) -> None:
        scenario, tries = self._tuning.scenario, self._tuning.tries
        chart = StillChart(bench_plots.tries_plot(scenario, tries, with_par=self._tuning.shows_par))
        self._read("Your tries", reader_pages.tries_page(scenario, tries), chart)

    def _show_details(self) -> None:
        if result := self._tuning.scored():
            self._read("Every figure", result_report(result), self._floor_of(result))

    def _ask_the_coach(self) -> None:
        """Have the coach put its findings on the floor. Asked again, it shows all that it measured."""
        tuning = self._tuning
        if (result := tuning.tries.find(tuning.design)) and result in tuning.advice:
            self._read("The coach", advice_report(result, tuning.advice[result]), self._floor_of(result))
        else:
            tuning.ask_coach()
