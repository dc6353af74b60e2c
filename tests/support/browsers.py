"""A real server on 127.0.0.1, and people at it in real Chromium."""

import re
import shutil
import subprocess
import time
from contextlib import contextmanager
from itertools import takewhile
from typing import NamedTuple

import pytest

from tests.support.terminals import KANBANLAB

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
needs_chromium = pytest.mark.skipif(not CHROMIUM, reason="the tests in a real browser need chromium on the PATH")
QUIET = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]
CODE = "PLUM-TREE"
LAPTOP = {"viewport": {"width": 1280, "height": 720}}
TABLET = {"viewport": {"width": 1080, "height": 810}, "has_touch": True, "is_mobile": True}
PHONE = {"viewport": {"width": 390, "height": 720}, "has_touch": True, "is_mobile": True}
PATIENCE = 90


class Running(NamedTuple):
    process: subprocess.Popen
    url: str
    teachers_link: str


@contextmanager
def server(*words, port=0):
    command = [*KANBANLAB, "serve", *words, "--port", str(port), "--code", CODE]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            said = "".join(takewhile(lambda line: "Ctrl+C" not in line, process.stdout))
            yield Running(process, *re.findall(r"http://127\.0\.0\.1:\S+", said))
        finally:
            process.terminate()


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


def shown(data):
    return " ".join(re.sub(r"\x1b\[[0-9;?$]*[A-Za-z]", "", data.decode(errors="replace")).split())


class Person:
    """The terminal is drawn on a canvas, so its words are read from what the page receives."""

    def __init__(self, browser, url, device=LAPTOP, context=None):
        self.context = context or browser.new_context(**device)
        self.page, self.received, self.asked, self.errors = self.context.new_page(), b"", [], []
        self.has_touch = device.get("has_touch")
        self.page.set_default_timeout(PATIENCE * 1000)
        self.page.on("request", lambda request: self.asked.append(request.url))
        self.page.on("pageerror", self.errors.append)
        self.page.on("websocket", lambda socket: socket.on("framereceived", self._receive))
        self.page.goto(url)

    def _receive(self, frame):
        self.received += frame if isinstance(frame, bytes) else b""

    def join(self, name, code=CODE):
        self.page.get_by_label("Class code").fill(code)
        self.page.get_by_label("Your name").fill(name)
        self.touch("Join")
        return self

    def touch(self, words, then_shown=""):
        """Tap or click a button."""
        self.received = b""
        button = self.page.get_by_role("button", name=words, exact=True).first
        button.tap() if self.has_touch else button.click()
        self.sees(then_shown)

    def press(self, key, then_shown):
        self.page.wait_for_function("() => !document.querySelector('#terminal').inert")
        self.received = b""
        self.page.keyboard.press(key)
        self.sees(then_shown)

    def sees(self, words):
        deadline = time.monotonic() + PATIENCE
        while words not in shown(self.received):
            assert time.monotonic() < deadline, shown(self.received)[-2000:]
            self.page.wait_for_timeout(50)

    def reads(self, words):
        self.page.get_by_text(words).locator("visible=true").first.wait_for()

    @property
    def text(self):
        return " ".join(self.page.inner_text("body").split())

    def start(self, what, name, tick="", **numbers):
        """On the teacher's page."""
        form = self.page.locator("form", has=self.page.get_by_role("button", name=f"Start {what}"))
        form.locator("select").select_option(name)
        for label, number in numbers.items():
            form.get_by_label(label.capitalize()).fill(str(number))
        if tick:
            form.get_by_label(tick).check()
        self.touch(f"Start {what}")

    def download_marks(self):
        with self.page.expect_download() as download:
            self.page.get_by_role("link", name="Marks").first.click()
        return download.value.path().read_text("utf-8-sig")
