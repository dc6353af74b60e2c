"""The compiled engine's state, as arrays of records with named fields."""

from typing import Any, NamedTuple

import numpy as np

from kanbanlab.simulation.tally import PRODUCT_COUNTS, State

# numba gives records attributes, which no type checker can know of.
Record = Any
Records = Any

# In a field that holds the number of a stream, loop, operation or source: there is none.
NONE = -1
# The number of the hours that never end.
ALWAYS_ON = 0
SHIP_AT_ONCE, PICKUPS, ORDERS = range(3)
OUT, QUEUE, AT_LINE, BACK, SUPERMARKET = range(5)
WORKING, SETUP, CHANGEOVER, DOWN, NO_CARD, STARVED, NO_PARTS, NO_RESOURCE, OFF = map(int, State)
STATES = len(State)
# In place of a reason to stand still: there is none.
READY = STATES
# An operation's claim to a machine is one word, and the least wins. From the top: how far it is from being able to
# start, its rank under the station's rule, and its place at the station.
PLACE_BITS, RANK_BITS = 8, 48
# A part is one word: the time of its birth, above so many bits for its variant.
VARIANT_BITS = 8
VARIANT_MASK = 2**VARIANT_BITS - 1
# So many times are drawn at once.
TAPE_BLOCK = 32
# The streams of an order book, counted from its first.
GAPS, QUANTITIES, NOTICES, MIX, BOOK_STREAMS = range(5)


def _record(whole: str, real: str = "", bits: str = "") -> np.dtype[np.void]:
    """Return a record type, padded to a power of two, so that finding a record takes only a shift."""
    kinds = ((whole, np.int64), (real, np.float64), (bits, np.uint64))
    names, formats = zip(*((name, kind) for names, kind in kinds for name in names.split()), strict=True)
    return np.dtype({"names": names, "formats": formats, "itemsize": 8 << (len(names) - 1).bit_length()}, align=True)


LINE = _record(
    "now measured warmup end day call_words book_calls customer_called capped waiters next_bell ordering_hours "
    # How many there are of each.
    "stations operations loops rules sources products streams bins variants slots spiders "
    "resources hours tended order_streams "
    "customer leaves has_notices pitch next_release next_slot "
    "cart interval next_departure tickets next_ticket at_line in_supermarket "
    "walk_to_line walk_per_station walk_back walk_in_supermarket "
    "first_loop_timer first_supplier_timer first_spider_timer customer_timer timer_leaves"
)
# Its `bit` is in one `word` of `Shop.calls`. `on_card` and `on_input` hold that bit if such news would matter to it,
# and else 0. A `plain` station has one machine and no choice to make, and takes one part from its `feed`.
# A `ranked` one keeps its `Shop.claims`. A `tended` one has hours, or needs a resource for work, set-up or repair.
STATION = _record(
    "word bit on_card on_input plain ranked withdraws first_machine machines first_operation operations "
    "feed batch cycles first_bin bins setups uptimes repairs first_load tended hours for_work for_setup for_repair"
)
# Its first input is `giver`, whose parts are in the loop `feed`. Each input names the next in `next_giver`.
# `barred` is 1 while its rota's turn is with another. `unusual` means that it needs more than a card and its feed.
OPERATION = _record(
    "room filled giver feed needs barred trigger ranked place unusual source raw assembles next_giver pieces "
    "station outlet times quality changeovers variants first_part part_mask oldest_part newest_part fullest worked "
    "next_in_rota parts_in_rota replaces_sales first_count counts first_rival last_rival lot lot_left",
    real="scrap scrap_or_rework step",
)
# One entry of an operation's `counted_at`.
COUNTED = _record("operation parts")
# At a tended station, `time_left` is what remains of a machine's task after its present stretch.
MACHINE = _record(
    "idle counted_until life work_left time_left station operation state first_load loaded containers times_at tended"
)
# A machine's dealings with resources, apart from it so that its own record stays small.
TENDING = _record("task is_held_up holds also_holds wants asked_at")
RESOURCE = _record("count free hours busy")
# `is_on` holds until `next_mark`.
HOURS = _record("period in_a_period first_mark marks is_on next_mark")
# `away` counts the cards that are not on available parts. `calls` is the station to call when a container arrives.
# `ranked_maker` and `ranked_taker` are the operations whose kept claims depend on it. So many pieces of a component
# are `plenty` for any one part. It `tracks_cards` if it is levelled or adaptive, or dates its free cards.
LOOP = _record(
    "available loose free away size card_stays_on area empty full calls delays first_date date_mask claims "
    "tracks_cards levelled boxed rule bought source product owed plenty ranked_maker ranked_taker "
    "first_arrival arrival_mask oldest_arrival newest_arrival last_ready"
)
# Adaptive kanban's rule for a loop, apart from it so that a loop's record stays small.
RULE = _record("extra release capture extra_in")
SOURCE = _record(
    "cards begun material deliveries queued area first_queued queue_mask oldest_queued first_taker last_taker"
)
# A product's oldest open order, and how many are open. `own_time` is when it was placed, by the customer's hours.
# `only_product` is NONE if the product of each order is drawn.
BOOK = _record(
    f"open placed own_time quantity due product only_product called last store first_stream {' '.join(PRODUCT_COUNTS)}"
)
STREAM = _record("kind first count drawn first_step steps drawn_at", real="a b c plus scale", bits="key state")
# A stream's times, drawn ahead into `Shop.taped` from `first` up to `beyond`. Those from `at` to `end` are still to
# be used. While it is `whole`, it holds all that were drawn for the replication with this `key`.
TAPE = _record("at end first beyond whole", bits="key")
SPIDER = _record("leg departure ticket room stop")
CARGO = _record("full empty")


class Plans(NamedTuple):
    """The state at time 0, with a row for each design."""

    line: Records
    stations: Records
    operations: Records
    # The last stands for unlimited material.
    loops: Records
    rules: Records
    sources: Records
    # One for each product, and then one for each stream of orders, which draws them as they come.
    books: Records
    streams: Records
    resources: Records
    hours: Records


class Shop(NamedTuple):
    """One run's state, as flat arrays. Each thread has its own."""

    line: Records
    stations: Records
    operations: Records
    loops: Records
    rules: Records
    sources: Records
    books: Records
    streams: Records
    resources: Records
    hours: Records
    tapes: Records
    taped: Records
    scratch: Records
    machines: Records
    tendings: Records
    # The parts that each machine holds.
    loads: Records
    spiders: Records
    # By spider and place in `bins`: the bins on the cart.
    cargo: Records
    # Ring buffers: each operation's good parts, and then some times: when each loop's delayed containers arrive,
    # when its free cards came back, and when each job that waits at a source got its CONWIP card.
    parts: Records
    times: Records
    # The most parts that each operation's ring has had to hold. Past its length, the runs are void.
    fullest: Records
    timers: Records
    # A bit for each station that may be able to start work at this instant, and the products that may be served.
    calls: Records
    book_calls: Records
    claims: Records
    counts: Records
    # By station and state.
    state_times: Records
    # These never change. `uses` is by place in `bins` and variant, and `slots` has the levelling box's loops.
    readings: Records
    bins: Records
    uses: Records
    counted: Records
    slots: Records
    marks: Records
    # The tended stations, the nearest to the customer first.
    tended: Records
    variant_thresholds: Records
    product_thresholds: Records


class Results(NamedTuple):
    """The arrays of a Tally."""

    counts: Records
    products: Records
    held: Records
    queued: Records
    states: Records
    busy: Records
    loops: Records
    ends: Records
