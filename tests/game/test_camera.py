"""A view of a run has each card where the model has it."""

from kanbanlab.game.floor.camera import Camera
from kanbanlab.game.floor.view import Cards
from kanbanlab.quantities.units import SECOND
from kanbanlab.simulation.simpy_engine.run import Run
from tests.support.lines import line_of


def test_cards_go_from_free_to_full_one_container_at_a_time():
    line = line_of({"time": "10 s", "cards": 6, "delay": "10 s"}, warmup="0 s", customer={"at": ["5 h"]})
    run = Run(line, line.design(), seed=1, replication=0)
    camera = Camera(run)
    run.advance_to(25 * SECOND)
    assert camera.view().loops["s1"].cards == Cards(free=3, filling=1, away=1, full=1)
    run.advance_to(100 * SECOND)
    assert camera.view().loops["s1"].cards == Cards(full=6)
