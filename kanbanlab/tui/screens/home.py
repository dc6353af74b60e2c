"""The home screen: the map of the course, and the lines to play freely."""

from functools import partial
from pathlib import Path

from textual.app import ComposeResult

from kanbanlab.course.lesson import GAPS, Lesson, course
from kanbanlab.course.progress import Progress
from kanbanlab.course.season import season_names
from kanbanlab.errors import InputError, printable
from kanbanlab.game.building.drafts import Draft, saved_lines
from kanbanlab.game.challenge import challenge, spelled
from kanbanlab.game.exercises import slot_of
from kanbanlab.game.lessons.exam import TRIES, exam, exam_slot, latest_exam
from kanbanlab.game.lessons.recap import recap
from kanbanlab.game.offers import FREE_PLAY, Offer, Offers, lesson_offer, preset_offer, season_offer
from kanbanlab.game.stars import MEDAL
from kanbanlab.scenario import loading
from kanbanlab.scenario.base import Scenario
from kanbanlab.tui import look
from kanbanlab.tui.content.recap_page import recap_page
from kanbanlab.tui.keys import Controls, Key
from kanbanlab.tui.options import Options
from kanbanlab.tui.screens.bench import Bench
from kanbanlab.tui.screens.chooser import Chooser
from kanbanlab.tui.screens.lesson import LessonPage
from kanbanlab.tui.screens.page import Page
from kanbanlab.tui.screens.prompt import Prompt
from kanbanlab.tui.screens.reader import Reader

_CHALLENGE = "Any word or number makes a new line. Friends who type the same one get the same line."
_EXAM = (
    f"Two sums, a diagnosis and {TRIES} tries, on a line that is new to you. Type any word: each word makes a new exam."
)
_OWN = "Your own plant"
_BUILD = "Make a line of your own, with your stations and your customer. Then run it, and let the optimizer try."
_RECAP = "What the course taught, and the lessons that are worth another look."


class Home(Page):
    def __init__(self, options: Options, progress: Progress) -> None:
        super().__init__(options)
        self._progress = progress
        self._course = course()
        self._lessons = [lesson_offer(progress, lesson) for lesson in self._course]
        main = [offer for offer in self._lessons if offer.on_main_path]
        ending = [
            Offer(main[-1].chapter, "Final exam", _EXAM, self._ask_for_an_exam, latest_exam(progress), True),
            Offer(main[-1].chapter, "What you have learned", _RECAP, self._show_recap, None, True),
        ]
        self._exam_at, second = len(main), [offer for offer in self._lessons if not offer.on_main_path]
        presets = [preset_offer(progress, name) for name in loading.preset_names()]
        from_a_word = Offer(FREE_PLAY, "A challenge from a word", _CHALLENGE, self._ask_for_a_word)
        seasons = [season_offer(progress, name) for name in season_names()]
        self._for_stars = [*self._lessons, *seasons]
        self.offers = Offers(progress, [*main, *ending, *self._own_plants(), *second, *seasons, *presets, from_a_word])
        self._chooser = Chooser(self, "Learn pull production, one card at a time", self.offers)

    def compose(self) -> ComposeResult:
        yield from self._chooser.compose()
        yield self.key_bar

    def on_screen_resume(self) -> None:
        self._progress.refresh()
        offers = self.offers.all
        chosen = self.offers.chosen
        others = [offer for offer in offers if offer.chapter != _OWN]
        offers[:] = [*others[: self._exam_at + 2], *self._own_plants(), *others[self._exam_at + 2 :]]
        places = (at for at, offer in enumerate(offers) if offer[:2] == chosen[:2])
        self.offers.selected = next(places, self._exam_at + 2)
        offers[self._exam_at] = offers[self._exam_at]._replace(slot=latest_exam(self._progress))

    def controls(self) -> Controls:
        return self._chooser.controls()

    def offered(self) -> list[Key]:
        return self._chooser.offered()

    def draw(self) -> None:
        self._chooser.draw()
        records = [offer.slot.record for offer in self._for_stars if offer.slot]
        stars, medals = sum(record.stars for record in records), sum(record.medal for record in records)
        prizes = f"★ {stars} of {len(GAPS) * len(records)}" + (f"  {MEDAL} {medals}" if medals else "")
        self._chooser.title_bar.show([(prizes, look.WARN)])

    def _own_plants(self) -> list[Offer]:
        """Offer a new line, and those that are saved in the current folder. A visitor is shown no file."""
        offers = []
        for path in [None, *([] if self.options.served else saved_lines(Path()))]:
            title = printable(path.name) if path else "Build a line"
            about = "Open this line in the editor." if path else _BUILD
            if Draft(self._progress.path, path).path.exists():
                about = "Go on with the changes that you have not saved."
            offers.append(Offer(_OWN, title, about, partial(self._edit, path)))
        return offers

    def _edit(self, path: Path | None) -> None:
        # Here, so that the home screen does not wait for the editor to load.
        from kanbanlab.tui.screens.own_plant import for_a_file, for_a_new_line

        options, progress = self.options, self._progress
        try:
            self.open(for_a_file(options, progress, path) if path else for_a_new_line(options, progress))
        except InputError as error:
            progress.notice = str(error)

    def _show_recap(self) -> None:
        self.offers.selected = self._exam_at + 1
        self.open(Reader(self.options, "What you have learned", recap_page(recap(self._progress, self._course))))

    def _ask_for_an_exam(self) -> None:
        def build(typed: str) -> None:
            word = spelled(typed)
            prompt.show_busy("Building the line, and finding its best design…")
            prompt.jobs.run(lambda: exam(word, prompt.jobs.referee), lambda made: play(made, word), prompt.show_problem)

        def play(lesson: Lesson, word: str) -> None:
            pages.append(LessonPage(self.options, lesson, exam_slot(self._progress, word)))
            prompt.back()

        def sit() -> None:
            # Only once the prompt has closed, or the exam would report its end to a screen that is gone.
            if pages:
                self.open(pages[0], lambda: self._show_recap() if pages[0].play.is_over else None)

        pages: list[LessonPage] = []
        slot = latest_exam(self._progress)
        unfinished = slot.key.partition(":")[2] if slot and not slot.record.finished else ""
        prompt = Prompt(self.options, "Final exam", _EXAM, build, unfinished)
        self.open(prompt, sit)

    def _ask_for_a_word(self) -> None:
        def build(typed: str) -> None:
            word = spelled(typed)
            prompt.show_busy("Building the line, and finding its best design…")
            prompt.jobs.run(lambda: challenge(word, prompt.jobs.referee), play, prompt.show_problem)

        def play(line: Scenario) -> None:
            prompt.back()
            self.app.push_screen(Bench(self.options, line, slot_of(self._progress, line)))

        prompt = Prompt(self.options, "A challenge", _CHALLENGE, build)
        self.open(prompt)
