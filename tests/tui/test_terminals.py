"""Plain terminals, slow links, small windows and hang-ups."""

import re
import signal

import pytest

from kanbanlab.cli.main import with_a_command
from kanbanlab.coach.states import FATES, STATES
from kanbanlab.course.progress import progress_file, read_saved
from kanbanlab.plain_text import stand_in
from kanbanlab.scenario.loading import load
from kanbanlab.tui.options import needs_ascii, usual_theme
from kanbanlab.tui.widgets.floor import marks
from tests.support.player import in_event_loop, playing
from tests.support.terminals import Terminal


def colours_sent(terminal):
    return {int(code) for codes in re.findall(rb"\x1b\[([0-9;]+)m", terminal.received) for code in codes.split(b";")}


def test_a_plain_terminal_gets_ascii_and_16_colours_and_no_mouse():
    with Terminal("--no-mouse", "gas-assembly", LC_ALL="C", TERM="xterm") as game:
        game.wait_for("supermarket")
        game.press("r", "is the first of")
        game.listen(1.5)
        game.press("?", "no part")
        assert game.received.isascii() and not game.shows("??") and b"?1000h" not in game.received
        assert colours_sent(game) & set(range(31, 37)) and not colours_sent(game) & {38, 48}


def test_no_color_sends_no_colour():
    with Terminal("play", "sunroof", NO_COLOR="1") as game:
        game.wait_for("forming")
        game.press("r", "is the first of")
        assert not colours_sent(game) & {*range(30, 39), *range(40, 49), *range(90, 108)}


def test_every_mark_and_state_differs_without_colour_even_in_ascii():
    of_cards = [marks.CARD, marks.CONTAINER, marks.AWAY]
    for drawn in (of_cards, [*(state.mark for state in STATES.values()), *FATES.values()]):
        assert len(set(map(stand_in, drawn))) == len(drawn)


@pytest.mark.parametrize(
    ("environment", "encoding", "plain", "theme"),
    [
        ({"LANG": "en_GB.UTF-8", "TERM": "tmux-256color"}, "UTF-8", False, "dark"),
        ({"LANG": "de_DE", "TERM": "linux"}, "iso8859-1", True, "terminal"),
        ({"LC_ALL": "POSIX", "TERM": "xterm", "COLORTERM": "truecolor"}, "utf-8", True, "dark"),
        ({"TERM": "vt100"}, "utf-8", True, "terminal"),
        ({}, "utf-8", False, "dark"),
    ],
)
def test_the_mode_suits_the_terminal(environment, encoding, plain, theme):
    assert (needs_ascii(environment, encoding), usual_theme(environment)) == (plain, theme)


def test_low_motion_repaints_far_less_and_an_idle_screen_sends_nothing():
    with Terminal("play", "auto-supplier") as usual, Terminal("play", "auto-supplier", "--low-motion") as low:
        for game in (usual, low):
            game.wait_for("inspect")
        sent = []
        for game in (usual, low):
            game.press("r", "is the first of")
            game.listen(0.5)
            sent.append(game.listen(3))
            game.press(" ", "paused")
        assert sent[1] < sent[0] / 2
        while low.listen(1):
            pass
        assert low.listen(2) == 0


@pytest.mark.parametrize("how", ["hang-up", "hang-up with no signal", "SIGTERM"])
def test_the_game_saves_and_ends_in_the_middle_of_a_race(how):
    with Terminal("play", "auto-supplier", "--profile", "al", controlling=how == "hang-up") as game:
        game.wait_for("inspect")
        game.press("9\rm", "Toyota")
        if how == "SIGTERM":
            game.process.send_signal(signal.SIGTERM)
            game.listen(30)
            assert b"\x1b[?1049l" in game.received, "the terminal is given back as it was"
        else:
            game.hang_up()
        game.process.wait(30)
    assert read_saved(progress_file("al")).lessons["line:auto-supplier"].best["K1"] == 9


@in_event_loop
async def test_resizing_in_mid_run_and_a_window_that_is_too_small():
    async with playing(load("auto-supplier"), theme="light") as player:
        await player.press("r")
        await player.watch(2)
        for size in ((60, 20), (5, 2), (140, 40), (80, 24)):
            await player.pilot.resize_terminal(*size)
            await player.watch(0.5)
            assert ("enlarge the window" in player.text) == (size == (60, 20))
            assert ("inspect" in player.text) == (size[0] >= 80)
        await player.press("e")
        assert re.search(r"cards \S+ 60", player.text)


@pytest.mark.parametrize(
    ("typed", "meant"),
    [("", "play"), ("--ascii", "play --ascii"), ("--profile run submit a", "submit --profile run a"), ("-h", "-h")],
)
def test_options_may_come_first(typed, meant):
    assert with_a_command(typed.split()) == meant.split()
