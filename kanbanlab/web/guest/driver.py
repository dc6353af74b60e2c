"""The line to the server, which is the process's standard input and output."""

import os
import threading
from typing import Any

from textual import messages
from textual.drivers.web_driver import WebDriver
from textual.message import Message

from kanbanlab.simulation import warmup

_SECONDS_TO_SAVE = 3


class FromTheServer(Message):
    def __init__(self, said: dict[str, Any]) -> None:
        super().__init__()
        self.said = said


class ServersDriver(WebDriver):
    def on_meta(self, packet_type: str, payload: dict[str, object]) -> None:
        if packet_type == "room":
            self._app.post_message(FromTheServer(payload))
        else:
            super().on_meta(packet_type, payload)

    def run_input_thread(self) -> None:
        """Read until the input ends. It does so on every system when the server is killed, and then the game ends."""
        super().run_input_thread()
        if not self.exit_event.is_set():
            self._app.post_message(messages.ExitApp())
            last_resort = threading.Timer(_SECONDS_TO_SAVE, _end_at_once)
            last_resort.daemon = True
            last_resort.start()


def _end_at_once() -> None:
    warmup.stop()
    os._exit(1)
