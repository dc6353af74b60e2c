"""An assignment's exercises, and the key that hands them in."""

from textual.app import ComposeResult

from kanbanlab.classroom.assignment import Assignment
from kanbanlab.classroom.submission import hand_in, is_final, left_undone, work_on
from kanbanlab.course.lesson import Lesson
from kanbanlab.course.progress import Progress
from kanbanlab.errors import printable
from kanbanlab.game.offers import Offer, Offers
from kanbanlab.sentences import counted
from kanbanlab.tui import keys, look
from kanbanlab.tui.keys import Controls, Key
from kanbanlab.tui.options import Options
from kanbanlab.tui.screens.chooser import Chooser
from kanbanlab.tui.screens.page import Page
from kanbanlab.tui.screens.prompt import Prompt

_HANDED_IN = "Handed in. The optimizer is open; further tries do not count."


class AssignmentHome(Page):
    def __init__(self, options: Options, progress: Progress, assignment: Assignment) -> None:
        super().__init__(options)
        self._progress, self._assignment = progress, assignment
        about = "Sends your work to your teacher." if options.served else "Writes a file for your teacher."
        last = Offer("When you are done", "Hand in", about, self._hand_in)
        self.offers = Offers(progress, [*(assignment.offer(progress, name) for name in assignment.playables), last])
        self._chooser = Chooser(self, assignment.title, self.offers)

    def compose(self) -> ComposeResult:
        yield from self._chooser.compose()
        yield self.key_bar

    def on_screen_resume(self) -> None:
        self._progress.refresh()

    def controls(self) -> Controls:
        return self._chooser.controls() | {keys.HAND_IN: self._hand_in}

    def offered(self) -> list[Key]:
        return self._chooser.offered(keys.HAND_IN)

    def draw(self) -> None:
        self._chooser.draw()
        rules = _HANDED_IN if is_final(self._assignment, self._progress) else self._assignment.rules
        self._chooser.top_rule.show([(rules, look.WARN)])

    def _hand_in(self) -> None:
        assignment, progress, served = self._assignment, self._progress, self.options.served

        def write(student: str) -> None:
            if served:
                hand_in(assignment, progress, student, served.hand_in_to, overwrite=True)
                prompt.show_done(f"Your teacher has your work. On the class's board, you are {served.alias}.")
                return
            path = hand_in(assignment, progress, student)
            prompt.show_done(f"Wrote {printable(str(path.absolute()))}\n\nGive that file to your teacher.")

        last = f"Hand in your work as {served.name}?" if served else "Your name, as your teacher knows it:"
        name = served.name if served else progress.saved.student
        prompt = Prompt(self.options, "Hand in", "\n\n".join([*self._warnings(), last]), write, name, bool(served))
        self.open(prompt)

    def _warnings(self) -> list[str]:
        assignment, warnings = self._assignment, []
        if is_final(assignment, self._progress):
            return []
        undone = left_undone(assignment, self._progress)
        for what in dict.fromkeys(undone.values()):
            titles = [assignment.playables[name].title for name in undone if undone[name] == what]
            warnings.append(f"No {what} yet for: {'; '.join(titles)}.")
        for name, record in work_on(assignment, self._progress).items():
            lesson = assignment.playables[name]
            if (
                isinstance(lesson, Lesson)
                and name not in undone
                and (left := len(lesson.questions) - len(record.answers))
            ):
                warnings.append(f"No answer yet to {counted(left, 'question')} of: {lesson.title}.")
        if assignment.lock_optimizer:
            warnings.append("Handing in is final: it unlocks the optimizer, and later tries do not count.")
        return warnings
