"""A lesson over a real OpenSSH server on 127.0.0.1, and then a dropped connection."""

import getpass
import os
import shlex
import shutil
import socket
import subprocess
import sys
import time

import pytest

from kanbanlab.course.progress import read_saved
from tests.support.terminals import KANBANLAB, Watcher, processes_with

SSHD = shutil.which("sshd", path=f"{os.environ.get('PATH', '')}:/usr/sbin")
pytestmark = pytest.mark.skipif(
    not (SSHD and shutil.which("ssh") and sys.platform == "linux"), reason="needs Linux with OpenSSH's sshd and ssh"
)


def until(condition):
    deadline = time.monotonic() + 30
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.1)
    return condition()


@pytest.fixture
def ssh(tmp_path):
    """The command that logs in to a server which lives as long as the test."""
    for key in ("host", "user"):
        subprocess.run(["ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", tmp_path / key], check=True)
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    (tmp_path / "known").write_text(f"[127.0.0.1]:{port} {(tmp_path / 'host.pub').read_text()}")
    (tmp_path / "config").write_text(
        f"ListenAddress 127.0.0.1:{port}\nHostKey {tmp_path / 'host'}\nAuthorizedKeysFile {tmp_path / 'user.pub'}\n"
        "PidFile none\nStrictModes no\nAuthenticationMethods publickey\nDisableForwarding yes\n"
    )
    server = subprocess.Popen([SSHD, "-D", "-e", "-f", tmp_path / "config"], stderr=subprocess.PIPE, text=True)
    try:
        if "privilege separation directory" in (said := server.stderr.readline()):
            pytest.skip(f"sshd cannot start: {said}")
        assert "listening" in said
        options = [
            f"UserKnownHostsFile={tmp_path / 'known'}",
            "IdentitiesOnly=yes",
            "IdentityAgent=none",
            "BatchMode=yes",
        ]
        login = ["-p", str(port), "-i", tmp_path / "user", f"{getpass.getuser()}@127.0.0.1"]
        yield ["ssh", "-tt", "-F", os.devnull, *(f"-o{option}" for option in options), *login]
    finally:
        server.terminate()
        server.wait()


def test_a_dropped_connection_keeps_progress_and_leaves_no_process(ssh, tmp_path):
    home = tmp_path / "student"
    marker = f"KANBANLAB_HOME={home}"
    game = shlex.join(["env", marker, "LANG=C.UTF-8", "TERM=xterm-256color", *KANBANLAB])
    client = subprocess.Popen([*ssh, f"stty cols 80 rows 24; {game}"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    with Watcher(client, client.stdout.fileno(), client.stdin.fileno()) as student:
        student.wait_for("Push and pull")
        for keys, then in (
            ("\r", "By hand"),
            ("n", "The story"),
            ("\r", "Almost no more"),
            ("1", "skip to the answer"),
            ("e", "Right:"),
            ("\r", "The cards are back"),
            ("2\t3\r", "is the first of"),
            ("e", "★★★"),
            ("n", "meet your rival"),
            ("\r", "Designs tried"),
            ("e", "A tie!"),
            ("\r", "Why it works"),
            ("\r", "Check yourself"),
            ("3", "Right:"),
            ("\r", "Your result"),
            ("\r", "Read a real card"),
        ):
            student.press(keys, then)
        assert processes_with(marker)
    assert until(lambda: not processes_with(marker))
    saved = read_saved(home / "progress.json")
    record = saved.lessons["push-and-pull"]
    assert (record.finished, record.stars, record.best, saved.last) == (True, 3, {"K1": 2, "K2": 3}, "real-card")
