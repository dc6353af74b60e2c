"""The assumptions that a single station may rest on. Each is said once, with all the stations that it holds for."""

from enum import Enum

from kanbanlab.sheets.account import Account, Assumption, listed
from kanbanlab.sheets.stations.columns import StationColumns
from kanbanlab.sheets.tables.columns import IGNORE

USUAL_REPAIR = "10 min"


class Assumed(Enum):
    """Each has the station's fields that rest on it, and its words, in which {where} stands for the stations."""

    OPERATORS_WORK_IN_PARALLEL = (
        "machines",
        Assumption(
            "The operators at {where} work in parallel, each on a part of their own.",
            remedy="If the time is for the whole crew, add {without_operators}.",
        ),
    )
    CAPACITY_COUNTS_MACHINES = (
        "machines",
        Assumption("The capacity of {where} is how many parts it can work on at once."),
    )
    NAME_COUNTS_MACHINES = (
        "machines",
        Assumption("The machines in the name of {where} work side by side, and the time is that of one."),
    )
    BAD_PARTS_ARE_SCRAPPED = (
        "scrap",
        Assumption(
            "What is not good at {where} is scrapped.",
            remedy="If it is worked again, give a column for rework instead.",
        ),
    )
    USUAL_REPAIR_TIME = (
        "repair uptime",
        Assumption(
            f"A stop at {{where}} lasts {USUAL_REPAIR} on average.",
            remedy='Longer stops need more stock: add --assume "repair=30 min" to see.',
        ),
    )
    FAILURE_RATE_IS_A_CHANCE = (
        "uptime",
        Assumption(
            "The failure rate at {where} is the chance that the machine stops, for each part.",
            remedy="If it is not, add {without_failures}.",
        ),
    )
    OEE_IS_LOST_IN_STOPS = (
        "uptime",
        Assumption("What OEE loses at {where} is lost in stops, unless another column accounts for it."),
    )
    BATCH_MOVES_TOGETHER = (
        "size",
        Assumption(
            "A whole batch moves on together from {where}.",
            remedy="If smaller containers move, add --assume size=N, with their parts for N.",
        ),
    )
    CHANGEOVER_IS_SPREAD = (
        "setup",
        Assumption(
            "The changeover at {where} is spread evenly over the containers of a batch.",
            why="A real one is one long stop, and needs more stock.",
        ),
    )
    CHANGEOVER_FOR_EVERY_CONTAINER = (
        "setup",
        Assumption(
            "There is a changeover for every container at {where}.",
            remedy="If one serves several, add --assume batch=N, with its parts for N.",
        ),
    )
    SETUP_FOR_EVERY_PART = (
        "setup",
        Assumption(
            "The set-up at {where} is done for every part.",
            remedy="If one serves several, add --assume batch=N, with their number for N.",
        ),
    )
    PRODUCTS_GO_IN_A_CYCLE = (
        "sequence",
        Assumption(
            "A machine at {where} keeps to one product while it can, and then changes over to the next that has a "
            "free card, or a batch of them if a batch size is given."
        ),
    )
    OVEN_TIME_IS_FOR_ONE_PART = (
        "time",
        Assumption(
            "The time at {where} is for one part.",
            remedy='If it is for a whole batch at once, as in an oven, add a column "Parts per cycle".',
        ),
    )
    OUTSIDE_WORK_IS_A_DELAY = (
        "delay",
        Assumption(
            "The work of {where} is done outside, so its time is a delay that any number of parts can share.",
            remedy="If it is a machine of your own, take the word for outside work out of its row.",
        ),
    )
    TIME_GOES_BEFORE_STATED_PACE = (
        "machines",
        Assumption(
            "The sheet states a far higher pace at {where} than its time allows, and the time is used.",
            remedy='If it has several machines or does several parts at once, add a column "Machines" or '
            '"Parts per cycle".',
        ),
    )
    CYCLE_IS_SHARED_AMONG_ITS_PARTS = (
        "time",
        Assumption("The parts of one cycle at {where} are made one after another, each in its share of the time."),
    )
    TIME_NEVER_VARIES = (
        "time",
        Assumption(
            "The time at {where} never varies.",
            remedy="A real line varies, and needs more cards: add --assume cv=0.3 to see.",
        ),
    )


class StationAssumptions:
    """Collects which stations rest on each assumption."""

    def __init__(self) -> None:
        self._stations: dict[Assumed, dict[str, None]] = {assumed: {} for assumed in Assumed}

    def note(self, assumed: Assumed, station: str) -> None:
        self._stations[assumed][station] = None

    def write_into(self, account: Account, columns: StationColumns, stations_in_all: int) -> None:
        flags = {}
        for meaning in ("operators", "failures"):
            column = columns.get(meaning)
            flags[f"without_{meaning}"] = column.flag(IGNORE) if column else "a column of machines"
        for assumed, names in self._stations.items():
            if not names:
                continue
            keys, assumption = assumed.value
            where = "every station" if len(names) == stations_in_all > 1 else listed(names)
            what, why, remedy = (part.format(where=where, **flags) for part in assumption)
            account.assume(what, why, remedy, fields=[f"{name}.{key}" for name in names for key in keys.split()])
