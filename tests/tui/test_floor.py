"""The floor's picture: each card in one place, on every kind of plant and at every size."""

import re
from dataclasses import replace

import pytest

from kanbanlab.evaluation.figures import score_text
from kanbanlab.evaluation.referee import Referee
from kanbanlab.game.floor.plan import floor_plan
from kanbanlab.game.floor.playback import Playback
from kanbanlab.game.floor.replay import Replay
from kanbanlab.game.floor.still_views import ready_view, tried_view
from kanbanlab.game.floor.view import Cards, Dials, Move
from kanbanlab.game.jobs import Jobs
from kanbanlab.scenario.knobs import value_of
from kanbanlab.scenario.loading import load
from kanbanlab.tui.widgets.canvas import Area, Canvas
from kanbanlab.tui.widgets.floor.layout import lay_out
from kanbanlab.tui.widgets.floor.marks import draw_cards
from kanbanlab.tui.widgets.floor.widget import draw_as_a_list, draw_floor
from kanbanlab.tui.wrapping import wrap
from tests.support.lines import generated_line, generated_plant, line_of
from tests.support.places import REFERENCE
from tests.support.player import in_event_loop, playing

MARKS = "□▄░■▌◇"


def text_of(canvas, area=None):
    x, y, width, height = area or (0, 0, canvas.width, canvas.height)
    return "\n".join("".join(letter for letter, _ in row[x : x + width]) for row in canvas.rows[y : y + height])


def cards_in(text, marks=MARKS + "A-Z"):
    """A mark is one card, or as many as the number before it says."""
    return sum(int(count or 1) for count in re.findall(rf"(\d*)[{marks}]", text))


def cards_of(line, design):
    """From the file, and not from the run."""
    cards = {loop.name: value_of(loop.cards or 0, design) for loop in line.loops}
    for pool, source in zip(floor_plan(line).pools, line.network.sources, strict=False):
        cards[pool.name] = value_of(line.conwip, design) * line.network.stations[source.station].pieces
    return cards


def drawn(plan, view, width=200, rows=50, dials=None):
    layout = lay_out(plan, width, rows, dials is not None, view.moment == "tried")
    canvas = Canvas(width, layout.height)
    return canvas, draw_floor(canvas, layout, view, dials), layout


def check_frame(line, plan, view, width, rows):
    cards = cards_of(line, line.design())
    canvas, places, layout = drawn(plan, view, width, rows, Dials(line.design(), next(iter(line.free_knobs), None)))
    found = {name: cards_in(text_of(canvas, area)) for name, area in places.loops.items()}
    assert found == {name: cards[name] for name in found}, text_of(canvas)
    assert layout.shown < layout.columns or found.keys() == cards.keys()
    in_loops = sum(cards_in(text_of(canvas, area), MARKS) for area in places.loops.values())
    assert cards_in(text_of(canvas, (0, 0, width, layout.body)), MARKS) == in_loops, "no mark lies outside a loop"


@pytest.mark.parametrize("generate", [generated_line, generated_plant])
def test_every_frame_has_as_many_marks_on_each_loop_as_it_has_cards(generate):
    travelling = 0
    for seed in range(40):
        line = generate(seed)
        playback, size = Playback(line, line.design()), [(80, 16), (120, 20), (200, 28)][seed % 3]
        playback.started = True
        playback.take_control()
        plan = playback.camera.plan
        check_frame(line, plan, ready_view(line, plan, line.design()), *size)
        for _ in range(25):
            playback.tick(0.3)
            check_frame(line, plan, playback.view, *size)
            travelling += any(move.what in ("card", "ready") for move in playback.view.moves)
        check_frame(line, plan, tried_view(plan, Referee(line).score()), *size)
    assert travelling > 200


def test_a_replay_and_a_list_of_loops_keep_each_card_in_one_place_too():
    line = load("sunroof")
    replay = Replay(Referee(line).score())
    replay.start(Jobs())
    while replay.moving:
        replay.tick(1)
        check_frame(line, replay.film.plan, replay.view, 80, 16)
        canvas = Canvas(40, 9)
        places = draw_as_a_list(canvas, replay.film.plan, replay.view)
        assert [cards_in(text_of(canvas, area)) for area in places.loops.values()] == [4, 4, 3]


@pytest.mark.parametrize("area", [Area(0, 0, 8, 1), Area(0, 0, 8, 2), Area(0, 0, 30, 3)])
@pytest.mark.parametrize("cards", [Cards(17), Cards(3, 1, 40, 2, 1), Cards(2000, 100, 3000, 4899, 1)])
def test_cards_that_do_not_fit_become_counts_that_add_up(area, cards):
    canvas = Canvas(40, 5)
    draw_cards(canvas, area, cards, [Move("a", "card", 1, 0.5)])
    assert cards_in(text_of(canvas, area)) == cards_in(text_of(canvas)) == sum(cards)


def test_a_freed_card_is_seen_to_travel_back_even_if_work_starts_at_once():
    def frame(progress):
        canvas = Canvas(11, 2)
        draw_cards(canvas, Area(0, 0, 11, 2), Cards(filling=1), [Move("a", "card", 1, progress)])
        return text_of(canvas).split("\n")

    assert [frame(progress)[1].index("□") for progress in (0, 0.5, 1)] == [10, 5, 0]
    assert not frame(0.5)[0].strip()


def test_branches_lie_in_their_own_bands_and_are_seen_to_join():
    line = load("assembly")
    plan = floor_plan(line)
    canvas, places, _ = drawn(plan, ready_view(line, plan, line.design()), 80, 16)
    paint, wheels, final = (places.stations[name] for name in ("paint", "wheels", "final"))
    assert paint.x == wheels.x < final.x and paint.y == final.y < wheels.y
    join = text_of(canvas, (final.x + final.width // 2, final.y + final.height, 1, wheels.y - final.y))
    assert re.match(r"↑\n(│\n)+╯", join)


def test_the_loop_of_a_product_that_skips_a_station_runs_on_to_its_taker():
    plain = {"time": "1 min", "cards": 2}
    skipped = plain | {"product": {"left": {"skip": True}}}
    line = line_of(plain, skipped, plain, product=[{"name": "left"}, {"name": "right"}])
    plan = floor_plan(line)
    view = ready_view(line, plan, line.design())
    places = drawn(plan, view)[1]
    for loop, taker in (("s1 left", "s3"), ("s1 right", "s2"), ("s2 right", "s3")):
        ring, box = places.loops[loop], places.stations[taker]
        assert box.x <= ring.x + ring.width < box.x + box.width
    check_frame(line, plan, view, 200, 50)


@pytest.mark.parametrize("name", ["sunroof", "auto-supplier", "gas-assembly"])
def test_after_a_try_each_loop_keeps_its_name_and_each_mark_is_explained(name):
    line = load(name, {"run.replications": 2})
    plan = floor_plan(line)
    view = tried_view(plan, Referee(line).score())
    view = replace(view, loops={loop: replace(seen, need=1) for loop, seen in view.loops.items()})
    canvas, places, _ = drawn(plan, view, 80, 16, Dials(line.design()))
    for loop in (loop for bay in plan.bays for loop in bay.loops):
        ring = places.loops[loop.name]
        assert loop.name in text_of(canvas, (ring.x - 1, ring.y + ring.height, ring.width + 2, 1))
    text = text_of(canvas)
    assert all(words in text for words in ("■ average stock", "□ other cards", "▲ needs a card", "work"))
    assert ("all sold" in text) == (not line.customer)


@pytest.mark.parametrize("design", [{"K2": 6}, {"K1": 3, "K2": 3, "K3": 4}])
def test_changes_since_the_last_try_stay_apart_and_are_explained_only_if_drawn(design):
    referee = Referee(line := load("sunroof", {"run.replications": 2}))
    plan = floor_plan(line)
    view = tried_view(plan, referee.score(design), referee.score())
    text = text_of(drawn(plan, view, 80, 16, Dials(line.design(design)))[0])
    assert ("change since the last try" in text) == ("K3" in design) == ("work 84% -8" in text)
    assert "%empty" not in text


def test_a_figure_that_just_misses_the_goal_is_not_rounded_to_it():
    goal = {"minimize": "cards", "require": ["throughput >= 8.57149"]}
    # A part every 7 minutes is 8.5714 an hour.
    line = line_of({"time": "7 min", "cards": 1}, goal=goal, length="70 h")
    assert score_text(Referee(line).score()).startswith("8.5714 ")


def test_wide_letters_wrap_by_the_cells_that_they_take():
    assert wrap("溶接 塗装 検査", 9) == ["溶接 塗装", "検査"]


@in_event_loop
async def test_pages_of_text_use_a_large_screen():
    async with playing(load("sunroof"), size=(200, 50)) as player:
        for key in ("question_mark", "i"):
            await player.press(key)
            assert sum(map(bool, player.rows)) > 25 and sum(len(row) > 120 for row in player.rows) > 12
            await player.press("q")


def test_each_order_is_shown_with_its_own_product_and_fate():
    line = load(REFERENCE / "plants" / "two-products.toml", {"run.warmup": "0 s", "run.length": "100 h"})
    playback = Playback(line, line.design())
    while sum(counts["ordered"] for counts in playback.run.flow.by_product) < 40:
        playback.step()
    orders = playback.view.orders
    for product, counts in enumerate(playback.run.flow.by_product):
        own = [order.fate for order in orders if order.product == product and order.fate != "open"]
        assert (len(own), own.count("served")) == (counts["ordered"], counts["on_time"])
    assert {order.fate for order in orders} >= {"served", "lost"}


@pytest.mark.parametrize("name", ["sunroof", "auto-supplier", "gas-assembly", "press", "assembly"])
def test_the_presets_fit_whole_and_grow_with_the_terminal(name):
    line, heights = load(name), []
    plan = floor_plan(line)
    view = replace(ready_view(line, plan, line.design()), moment="tried")
    for width, rows in ((80, 16), (120, 22), (200, 30)):
        _, places, layout = drawn(plan, view, width, rows, Dials(line.design()))
        assert layout.height <= rows and {knob for knob, _ in places.dials} == set(line.free_knobs)
        heights.append(layout.height)
    assert heights[2] > heights[0]


@in_event_loop
async def test_a_long_line_scrolls_to_the_chosen_knob():
    stations = [{"time": "1 min", "cards": f"K{number}"} for number in range(1, 31)]
    knobs = {f"K{number}": {"start": 2, "min": 1, "max": 5} for number in range(1, 31)}
    async with playing(line_of(*stations, knobs=knobs, length="2 h", warmup="0 h")) as player:
        assert "s30" not in player.text and "scroll: 1-7 of 31" in player.text
        await player.press("up")
        assert "K30◀ 2 ▶" in player.text.replace("K30 ", "K30") and "shipping" in player.text


@in_event_loop
async def test_the_floor_shows_the_try_and_keeps_it_while_the_knobs_are_turned():
    line = load("sunroof")
    first, second = Referee(line).score_all([{}, {"K3": 4}])
    async with playing(line, size=(200, 50)) as player:
        await player.press("enter")
        working = first.stations["assembly"]["working"].mean
        assert "STARVED" not in player.text and f"{working:.0%}" in player.text
        assert f"empty {first.loops['assembly']['empty'].mean:.0%}" in player.text
        assert "One more card helps most in assembly" in player.text and "needs a card" in player.text
        await player.press("tab", "tab", "right")
        assert "The figures are from try 1." in player.text and f"{working:.0%}" in player.text
        await player.press("enter")
        gain = second.metrics["throughput"].mean - first.metrics["throughput"].mean
        assert f"Since try 1: throughput +{gain:.2f}" in player.text
        assert "Goal met. No star: par is 24.78." in player.text


@in_event_loop
async def test_one_key_gives_every_bin_the_chosen_knobs_value():
    async with playing(load("gas-assembly")) as player:
        await player.press("2", "asterisk", "tab", "left")
        assert "c1 size: 45 (5 to 50, in steps of 5)" in player.text
        await player.press("asterisk")
        wanted = {f"{kind}{number}": value for number in range(1, 9) for kind, value in (("cards", 2), ("size", 45))}
        assert player.page.tuning.design == wanted | {"spiders": 3}


def test_no_spider_is_drawn_over_the_supermarket_or_another_spider():
    line = load("gas-assembly")
    playback = Playback(line, line.design({"spiders": 5}))
    for second in range(0, 600, 4):
        playback.run.advance_to(second * 1000)
        canvas, _, layout = drawn(playback.camera.plan, playback.view, 80, 16)
        tour = text_of(canvas, (0, layout.tour_top, 80, 2))
        assert " supermarket " in tour and tour.count("@") == 5
