"""The floor's picture: each card in one place, on every kind of plant and at every size."""

import re
from dataclasses import replace

import pytest

from kanbanlab.evaluation.figures import score_text
from kanbanlab.evaluation.referee import Referee, with_a_goal
from kanbanlab.game.floor.motion import Move, in_motion
from kanbanlab.game.floor.plan import floor_plan
from kanbanlab.game.floor.playback import Playback
from kanbanlab.game.floor.replay import Replay
from kanbanlab.game.floor.still_views import ready_view, tried_view
from kanbanlab.game.floor.view import BoxView, Cards, Dials, LoopView
from kanbanlab.game.jobs import Jobs
from kanbanlab.scenario.knobs import value_of
from kanbanlab.scenario.loading import load
from kanbanlab.tui import look
from kanbanlab.tui.widgets.floor.layout import Layout
from kanbanlab.tui.wrapping import wrap
from tests.support.floors import drawn, share_of_colour, text_of
from tests.support.lines import generated_line, generated_plant, line_of, staffed_plant
from tests.support.player import in_event_loop, playing

SIZES = [(80, 15), (120, 26), (200, 41)]
CARDS, CONTAINERS = "□|┌", "■|▆+|█+"


def count(marks, canvas, area):
    """A mark is one card, or as many as the number before it says."""
    text = text_of(canvas, area) if area else ""
    # In a narrow pile, a large count has no room for its mark.
    text = re.sub(r"(?m)^ *(\d+) *$", r"\1■", text)
    return sum(int(number or 1) for number in re.findall(rf"(\d*)(?:{marks})", text))


def check_frame(line, plan, view, width, rows):
    """Count each loop's marks by kind against the view, whose total is checked against the file."""
    canvas, places, layout = drawn(plan, view, width, rows, Dials(line.design()))
    picture, kinds = text_of(canvas), {loop.name: loop for loop in line.loops}
    for loop in (*(loop for bay in plan.bays for loop in bay.loops), *plan.bins):
        seen, at = view.loops[loop.name], places.loops[loop.name]
        cards, free = seen.cards, seen.cards.free + seen.cards.boxed + len(seen.returning)
        assert seen.total == value_of(kinds[loop.name].cards or seen.total, line.design())
        if "row" in at:
            found = [count(marks, canvas, at["row"]) for marks in ("□", "■", "░")]
            assert found == [free, cards.full + cards.opened, cards.away + cards.filling], picture
            continue
        assert count(CONTAINERS, canvas, at["pile"]) == cards.full + cards.opened, picture
        if loop not in plan.bins:
            assert count(CARDS, canvas, at.get("wire")) == free, picture
            assert count(CONTAINERS, canvas, at["road"]) == cards.away, picture
    for bay in plan.bays if isinstance(layout, Layout) else ():
        x, y, wide, _ = layout.panel(bay)
        filling = sum(view.loops[loop.name].cards.filling for loop in bay.loops)
        assert count("■", canvas, (x, y + 2, wide, 1)) == filling, picture


@pytest.mark.parametrize("generate", [generated_line, generated_plant, staffed_plant])
def test_every_frame_has_one_mark_of_the_right_kind_for_each_card(generate):
    travelling = 0
    for seed in range(45):
        line = generate(seed)
        playback, size = Playback(line, line.design()), SIZES[seed % 3]
        playback.started = True
        playback.take_control()
        plan = playback.camera.plan
        check_frame(line, plan, ready_view(line, plan, line.design()), *size)
        for _ in range(20):
            playback.tick(0.3)
            check_frame(line, plan, playback.view, *size)
            travelling += any(seen.returning for seen in playback.view.loops.values())
        check_frame(line, plan, tried_view(plan, Referee(line).score()), *size)
    assert travelling > 100


def test_a_replay_keeps_each_card_in_one_place_too_from_the_side_and_in_an_overview():
    line = load("sunroof")
    replay = Replay(Referee(line).score())
    replay.start(Jobs())
    while replay.moving:
        replay.tick(1)
        check_frame(line, replay.film.plan, replay.view, 80, 15)
        check_frame(line, replay.film.plan, replay.view, 40, 5)


@pytest.mark.parametrize(
    ("name", "design"),
    [
        ("sunroof", {}),
        ("sunroof", {"B": 1, "K2": 14, "K3": 13}),
        ("auto-supplier", {"K3": 2}),
        ("assembly", {}),
        ("press", {}),
    ],
)
def test_a_results_picture_has_the_piles_and_the_waits_that_a_watcher_of_its_runs_counts(name, design):
    line = load(name, {"run.replications": 1})
    result, plan = Referee(line).score(design), floor_plan(line)
    playback, looks = Playback(line, result.design), []
    for step in range(1999):
        playback.run.advance_to(line.run.warmup + line.run.length * step // 1999)
        looks.append(playback.camera.view())
    canvas, places, _ = drawn(plan, tried_view(plan, result), 200, 41)
    for loop, at in places.loops.items():
        for area, kinds in (("pile", ("full", "opened")), ("road", ("away",))):
            watched = sum(getattr(view.loops[loop].cards, kind) for view in looks for kind in kinds) / len(looks)
            # The split between road and pile is worked out as if containers left evenly through the day.
            allowed = max(1, looks[0].loops[loop].total / 8)
            assert count(CONTAINERS, canvas, at[area]) == pytest.approx(watched, abs=allowed), (loop, area)
    for at, bay in enumerate(plan.bays):
        for state in ("no_card", "starved") if bay.kind == "station" else ():
            watched = sum(view.boxes[at].machines.count(state) / len(view.boxes[at].machines) for view in looks)
            shown = share_of_colour(canvas, places.machines[bay.name], look.STATES[state])
            assert shown == pytest.approx(watched / len(looks), abs=0.05), (bay.name, state)


def test_a_machine_is_shown_waiting_until_its_card_is_seen_to_arrive():
    line = line_of({"time": "1 min", "cards": 1}, {"time": "2 min", "cards": 1}, length="5 h")
    plan = floor_plan(line)
    view = ready_view(line, plan, line.design())
    view = replace(view, loops=view.loops | {"s1": LoopView(Cards(filling=1))})
    view = replace(view, boxes=(BoxView(("working",)), *view.boxes[1:]))
    columns = []
    for progress in (0, 0.5, 1):
        canvas, places, _ = drawn(plan, in_motion(plan, view, [Move("s1", "card", 1, progress)]), 80, 15)
        assert "NO CARD" in text_of(canvas, places.machines["s1"])
        columns += [row.index("┌") for row in text_of(canvas, places.loops["s1"]["wire"]).split("\n") if "┌" in row]
    assert columns[0] > columns[1] > columns[2] == 0


def test_branches_lie_in_their_own_bands_and_are_seen_to_join():
    line = load("assembly")
    plan = floor_plan(line)
    canvas, places, _ = drawn(plan, ready_view(line, plan, line.design()), 80, 15)
    paint, wheels, final = (places.machines[name] for name in ("paint", "wheels", "final"))
    assert paint.x == wheels.x < final.x and paint.y == final.y < wheels.y
    assert "▴" in text_of(canvas, (final.x, final.y + final.height, final.width, wheels.y - final.y))


@in_event_loop
async def test_a_plant_too_large_to_see_from_the_side_keeps_every_name_after_a_try():
    products = [{"name": name} for name in ("Pump small", "Pump medium", "Pump large")]
    stations = [{"name": f"station {number}", "time": "1 min", "cards": 3} for number in range(9)]
    async with playing(with_a_goal(line_of(*stations, product=products, length="5 h"))) as player:
        await player.press("enter")
        assert all(table["name"] in player.text for table in products + stations) and "More rows" not in player.text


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


@pytest.mark.parametrize("name", ["sunroof", "auto-supplier", "gas-assembly", "press", "assembly"])
def test_the_presets_fit_whole_and_grow_with_the_terminal(name):
    line, heights = load(name), []
    plan = floor_plan(line)
    view = replace(ready_view(line, plan, line.design()), moment="tried")
    for width, rows in SIZES:
        _, places, layout = drawn(plan, view, width, rows, Dials(line.design()))
        assert layout.height <= rows and {knob for knob, _ in places.dials} == set(line.free_knobs)
        heights.append(layout.height)
    assert heights[2] > heights[0] and layout.zoom


@in_event_loop
async def test_a_long_line_scrolls_to_the_chosen_knob_and_says_what_is_out_of_sight():
    stations = [{"time": "1 min", "cards": f"K{number}"} for number in range(1, 31)]
    knobs = {f"K{number}": {"start": 2, "min": 1, "max": 5} for number in range(1, 31)}
    async with playing(line_of(*stations, knobs=knobs, length="2 h", warmup="0 h")) as player:
        assert "s30" not in player.text and "More rows: 16 below" in player.text
        await player.press("up")
        assert re.search("s30 60 s ◀ ?2 ?▶", player.text) and "16 above" in player.text


@in_event_loop
async def test_the_floor_keeps_a_try_while_the_knobs_are_turned_and_the_coach_waits_to_be_asked():
    async with playing(load("sunroof")) as player:
        await player.press("enter")
        assert "not yet 51" in player.text and "Assembly waited for a card" in player.text and "▲" not in player.text
        await player.press("a")
        assert "One more card helps most in assembly" in player.text and "▲ add" in player.text
        await player.press("tab", "tab", "right")
        assert "still those of try 1." in player.text and "no card" in player.text
        await player.press("enter")
        assert "goal met" in player.text and "24.78" not in player.text


@in_event_loop
async def test_one_key_gives_every_bin_the_chosen_knobs_value():
    async with playing(load("gas-assembly")) as player:
        await player.press("2", "asterisk", "tab", "left")
        assert "C1 size: 5 to 50, in steps of 5." in player.text
        await player.press("asterisk")
        wanted = {f"{kind}{number}": value for number in range(1, 9) for kind, value in (("cards", 2), ("size", 45))}
        assert player.page.tuning.design == wanted | {"spiders": 3}


def test_no_spider_is_drawn_over_the_supermarket_or_another_spider():
    line = load("gas-assembly")
    playback = Playback(line, line.design({"spiders": 5}))
    for second in range(0, 600, 4):
        playback.run.advance_to(second * 1000)
        canvas, _, layout = drawn(playback.camera.plan, playback.view, 80, 15)
        tour = text_of(canvas, (0, layout.aisle_top, 80, 2))
        assert " supermarket " in tour and tour.count("@") == 5
