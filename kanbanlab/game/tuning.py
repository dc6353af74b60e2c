"""A round of tuning by hand: set the knobs, watch the run, get the score."""

from pathlib import Path

from kanbanlab import file_kinds, files, spreadsheet
from kanbanlab.coach.advice import Advice, advise
from kanbanlab.course.lesson import GAPS
from kanbanlab.course.record import Record
from kanbanlab.errors import InputError
from kanbanlab.evaluation.result import Result
from kanbanlab.evaluation.rows import tries_table
from kanbanlab.game.floor.playback import Playback
from kanbanlab.game.floor.stage import staged
from kanbanlab.game.floor.still_views import ready_view, tried_view
from kanbanlab.game.floor.view import FloorView
from kanbanlab.game.jobs import Jobs
from kanbanlab.game.notice import Notice, Topic
from kanbanlab.game.save_slot import SaveSlot
from kanbanlab.game.tries import Tries
from kanbanlab.game.typed_number import whole_number
from kanbanlab.scenario.base import Scenario
from kanbanlab.scenario.knobs import Design
from kanbanlab.search.outcome import Outcome


class Tuning:
    def __init__(self, scenario: Scenario, slot: SaveSlot, jobs: Jobs, gaps: tuple[float, ...] = GAPS) -> None:
        self.scenario, self.slot, self.jobs = scenario, slot, jobs
        self.tries = Tries(scenario, gaps, slot.record)
        self.design = scenario.design()
        self.stage = staged(scenario, self.design)
        self.notice = Notice(Topic.WELCOME)
        # What the optimizer handed in at each contest.
        self.rivals: list[Outcome] = []
        # Where the player is in the lesson that this round is part of. It is saved with the tries.
        self.place = Record()
        # What a lesson asks for. It stays in view while the first design is being set.
        self.task = ""
        # The design on its way to a score, and that score, which is held back while its run plays.
        self.trying: Design | None = None
        self._held_back: Result | None = None
        # What the coach has measured, for each try that the player has asked about.
        self.advice: dict[Result, Advice | None] = {}
        # The try that the floor goes on showing while the knobs are turned away from it.
        self._last_shown: Result | None = None

    @property
    def playback(self) -> Playback | None:
        return self.stage.playback

    @property
    def shown_try(self) -> Result | None:
        """The knobs' design if it has been scored, and otherwise the last one that was on show."""
        return self.tries.find(self.design) or self._last_shown

    def floor_view(self, result: Result | None) -> FloorView:
        """Return the run that is playing, or else this result, or else the design standing ready."""
        playback = self.playback
        assert playback
        if playback.playing or (playback.started and not result):
            return playback.view
        if not result:
            return ready_view(playback.line, playback.camera.plan, self.stage.design)
        return tried_view(playback.camera.plan, result, self.advice.get(result), self.stage.design)

    @property
    def shows_par(self) -> bool:
        """Whether the best known score may be shown. It is kept back until the optimizer has had its turn."""
        return bool(self.rivals) and not self.slot.hides_par

    @property
    def hides_cost(self) -> bool:
        """Whether a cost model's live cost is hidden. With a limit on tries, it would be a free try at every key."""
        is_limited = self.stage.scenario is self.scenario and self.slot.tries_left is not None
        return is_limited and not self.tries.has_seen(self.stage.design)

    def tell(self, topic: Topic, detail: str = "") -> None:
        self.notice = Notice(topic, detail)

    def fail(self, problem: str) -> None:
        self.trying = None
        self.tell(Topic.PROBLEM, problem)

    def save(self) -> None:
        self.slot.save(self.tries.record().merged(self.place))

    def leave(self) -> None:
        self._stop_trying()
        self.save()

    def rescore(self) -> None:
        """Bring back the scores of earlier tries."""
        scenario, tries = self.scenario, self.tries
        if not (designs := tries.to_rescore):
            return
        par = [] if scenario.best_known is None else [scenario.best_known]

        def scored(results: list[Result]) -> None:
            tries.par = results.pop() if par else None
            for result in results:
                tries.add(result)
            self.save()

        self.jobs.run(lambda: self.jobs.referee(scenario).score_all([*designs, *par]), scored, self.fail)

    def move_to(self, scenario: Scenario, slot: SaveSlot) -> None:
        """Go on with a changed scenario. The tries come along, and have to earn their stars again."""
        self.leave()
        # A knob stays where the player put it, unless that knob has been changed.
        kept = {name: at for name, at in self.design.items() if scenario.knobs.get(name) == self.scenario.knobs[name]}
        brought = self.tries.record().model_copy(update={"stars": 0, "medal": False, "held_off": 0})
        self.scenario, self.slot, self.rivals = scenario, slot, []
        self.advice, self._last_shown = {}, None
        earlier = slot.record.merged(brought).model_copy(update={"best": slot.record.best or brought.best})
        self.tries = Tries(scenario, earlier=earlier)
        self.design = scenario.design(kept)
        self.stand_ready()
        self.tell(Topic.RELOADED)
        self.rescore()

    def set(self, design: Design) -> None:
        if design != self.design:
            self._last_shown = self.shown_try
            self.design = dict(design)
            self.stand_ready()
            self._tell_of_design()

    def turn(self, knob: str, steps: int) -> None:
        values = self.scenario.knobs[knob].values
        at = min(max(values.index(self.design[knob]) + steps, 0), len(values) - 1)
        self.set(self.design | {knob: values[at]})

    def set_typed(self, knob: str, typed: str) -> bool:
        """Set a knob to a typed number, and return False if the number is refused."""
        try:
            value = self.scenario.knobs[knob].check(whole_number(typed))
        except InputError as error:
            problem = str(error) if str(error).endswith(".") else f"This setting {error}."
            self.tell(Topic.PROBLEM, f"{problem} It stays at {self.design[knob]}.")
            return False
        self.set(self.design | {knob: value})
        return True

    def undo(self) -> None:
        if earlier := self.tries.before(self.design):
            self.set(earlier)
        else:
            self.tell(Topic.NO_EARLIER_TRY)

    def stand_ready(self) -> None:
        """Show the knobs' design, with no run going."""
        self._stop_trying()
        self.stage = staged(self.scenario, self.design)

    def run(self) -> None:
        """Try the design, and give its score when its run has been watched."""
        self._try(watch=True)

    def score(self) -> None:
        """Try the design with no run to watch, or go to the end of the run that is playing."""
        if self.trying:
            self.stage.skip()
            self.catch_up()
        else:
            self._try(watch=False)

    def catch_up(self) -> None:
        """Take in how far the run has got."""
        if self._held_back and not self.stage.watched:
            self._stop_trying()
            self.tell(Topic.DESIGN)
        elif self.trying:
            self.tell(Topic.TRYING)

    def scored(self) -> Result | None:
        """Return the result of the knobs' design. If it has none, the player is told."""
        if not (result := self.tries.find(self.design)):
            self.tell(Topic.NOT_SCORED)
        return result

    def ask_coach(self) -> None:
        """Have the coach measure the knobs' design. Its findings then show on the floor."""
        if self.slot.restricted:
            self.tell(Topic.COACH_OFF)
            return
        if self.notice.topic is Topic.COACH_BUSY or not (result := self.scored()):
            return

        def advised(advice: Advice | None) -> None:
            self.advice[result] = advice
            if self.notice.topic is Topic.COACH_BUSY:
                self._tell_of_design()

        self.tries.advised = True
        self.save()
        self.tell(Topic.COACH_BUSY)
        self.jobs.run(lambda: advise(result, self.jobs.referee), advised, self.fail)

    def export(self) -> None:
        scenario, design, history = self.scenario, dict(self.design), list(self.tries.history)

        def write() -> Path:
            target = files.unused(Path(f"{files.file_word(scenario.name)}-tries.csv"))
            results = self.jobs.referee(scenario).score_all(history) if history else []
            spreadsheet.write(target, file_kinds.TRIES, *tries_table(results, design))
            return target

        self.jobs.run(write, lambda path: self.tell(Topic.EXPORTED, str(path)), self.fail)

    def _try(self, watch: bool) -> None:
        scenario, design = self.scenario, dict(self.design)
        # Another open game may have used up the tries, or been shown this design.
        self.slot.progress.refresh()
        for shown in self.slot.record.borrowed:
            self.tries.borrow(shown)
        if not self.slot.may_try(design):
            self.tell(Topic.NO_MORE_TRIES)
            return
        self._stop_trying()
        self.tries.begin(design)
        self.save()
        self.trying, self.stage = design, staged(scenario, design, play=watch)
        self.tell(Topic.TRYING)
        par = [scenario.best_known] if scenario.best_known is not None and not self.tries.par else []

        def scored(results: list[Result]) -> None:
            if scenario is not self.scenario:
                return
            if par:
                self.tries.par = results[1]
            if design is self.trying:
                self._held_back = results[0]
                self.catch_up()
            else:
                self.record(results[0])

        self.jobs.run(lambda: self.jobs.referee(scenario).score_all([design, *par]), scored, self.fail)

    def record(self, result: Result) -> None:
        self.tries.add(result)
        self.tries.consider_for_a_medal(result)
        self._last_shown = self.tries.find(result.design)
        self.save()

    def lend(self, design: Design) -> None:
        """Note a design that the player has been shown. It may be tried, but wins nothing."""
        if not self.tries.has_seen(design):
            self.tries.borrow(design)
            self.save()

    def _stop_trying(self) -> None:
        """Give up the try that is under way, and record its score if that was only waiting for the run to end."""
        result, self.trying, self._held_back = self._held_back, None, None
        if result:
            self.record(result)

    def _tell_of_design(self) -> None:
        used_up = self.slot.tries_left == 0 and not self.tries.find(self.design)
        if self.task and not self.tries.history:
            self.tell(Topic.TASK, self.task)
        else:
            self.tell(Topic.NO_MORE_TRIES if used_up else Topic.DESIGN)
