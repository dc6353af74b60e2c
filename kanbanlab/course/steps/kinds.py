"""Lists the kinds of step, and reads a step's table into the class of its kind."""

from typing import Annotated, Any

from pydantic import BeforeValidator

from kanbanlab.course.steps.activities import Debrief, Hand, Operate, Optimize, Story, Tune
from kanbanlab.course.steps.base import Step
from kanbanlab.course.steps.questions import Calculate, Diagnose, Predict, Quiz
from kanbanlab.errors import InputError, pick
from kanbanlab.scenario.fields import fold_keys

_CLASSES: list[type[Step]] = [Story, Predict, Tune, Optimize, Debrief, Quiz, Calculate, Diagnose, Hand, Operate]
KINDS = {step_class.kind: step_class for step_class in _CLASSES}
# Lessons of formats 1 and 2 may have these keys, left empty, in a step of any kind.
_ALLOWED_WHEN_EMPTY: dict[str, tuple[object, ...]] = {"options": ([],), "answer": (0, "0")}


def _read_step(written: Any) -> Any:
    if not isinstance(written, dict):
        return written
    table = fold_keys(written)
    if "kind" not in table:
        raise InputError('needs the key "kind"')
    step_class = KINDS[pick("kind", str(table.pop("kind")), KINDS)]
    for key in [key for key in table if key not in step_class.model_fields]:
        if table[key] in _ALLOWED_WHEN_EMPTY.get(key, ()):
            del table[key]
        elif owners := [kind for kind, other in KINDS.items() if key in other.model_fields]:
            raise InputError(f'"{key}" belongs to a step of kind {" or ".join(owners)}')
    return step_class.model_validate(table)


AnyStep = Annotated[Step, BeforeValidator(_read_step)]
