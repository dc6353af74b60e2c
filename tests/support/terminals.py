"""The game in a process of its own, on a real pseudo-terminal. For tests and benchmarks."""

import fcntl
import os
import re
import select
import struct
import subprocess
import sys
import termios
import time
from pathlib import Path

KANBANLAB = [sys.executable, "-m", "kanbanlab"]
PLAIN = {"TERM": "xterm-256color", "LANG": "C.UTF-8", "LC_ALL": "", "LC_CTYPE": "", "COLORTERM": ""}
_ESCAPE = re.compile(rb"\x1b\[[0-9;?<>=$ ]*[a-zA-Z]")


class Watcher:
    """Reads what a program sends."""

    def __init__(self, process, reading, writing):
        self.process, self.reading, self.writing = process, reading, writing
        self.received = bytearray()

    def read(self, seconds):
        """False once the program has closed its end."""
        if select.select([self.reading], [], [], seconds)[0]:
            try:
                data = os.read(self.reading, 1 << 16)
            except OSError:
                return False
            self.received += data
            return bool(data)
        return True

    def shows(self, words, since=0):
        return words.encode() in _ESCAPE.sub(b"", self.received[since:])

    def wait_for(self, words, since=0):
        deadline = time.monotonic() + 60
        while not self.shows(words, since):
            assert self.read(0.1) and time.monotonic() < deadline, (words, _ESCAPE.sub(b"", self.received)[-2000:])

    def press(self, keys, then=None):
        since = len(self.received)
        os.write(self.writing, keys.encode())
        if then:
            self.wait_for(then, since)

    def listen(self, seconds):
        """The bytes sent in that time."""
        before, deadline = len(self.received), time.monotonic() + seconds
        while (left := deadline - time.monotonic()) > 0 and self.read(left):
            pass
        return len(self.received) - before

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()


class Terminal(Watcher):
    def __init__(self, *words, program=KANBANLAB, controlling=True, size=(80, 24), **environment):
        master, slave = os.openpty()
        fcntl.ioctl(master, termios.TIOCSWINSZ, struct.pack("4H", size[1], size[0], 0, 0))
        inherited = {name: value for name, value in os.environ.items() if name not in ("COLUMNS", "LINES")}
        process = subprocess.Popen(
            [*program, *map(str, words)],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env=inherited | PLAIN | environment,
            start_new_session=True,
            preexec_fn=(lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0)) if controlling else None,
        )
        os.close(slave)
        self._open = True
        super().__init__(process, master, master)

    def resize(self, columns, rows):
        fcntl.ioctl(self.reading, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))

    def hang_up(self):
        if self._open:
            self._open = False
            os.close(self.reading)

    def __exit__(self, *_):
        super().__exit__()
        self.hang_up()


def processes_with(marker):
    """The ids of the processes whose environment holds these words."""
    found = []
    for path in Path("/proc").glob("[0-9]*/environ"):
        try:
            if marker.encode() in path.read_bytes():
                found.append(int(path.parent.name))
        except OSError:
            continue
    return found
