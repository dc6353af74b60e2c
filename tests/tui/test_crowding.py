from kanbanlab.tui.terminal.crowding import Crowding


def after(crowding, waited, frames=40):
    for _ in range(frames):
        crowding.note(waited)
    return crowding.spaced(1 / 8)


def test_frames_thin_out_while_the_host_is_crowded_and_come_back():
    crowding = Crowding()
    assert after(crowding, 0.002) == 1 / 8
    assert 1 / 8 < after(crowding, 0.025) <= after(crowding, 5) == 0.4
    assert crowding.spaced(1) == 1
    assert after(crowding, 0.002) == 1 / 8
