"""The demo's report in Chromium, driven by its DevTools protocol over a pipe."""

import base64
import json
import os
import select
import shutil
import subprocess
from itertools import count

import pytest

FLAGS = [
    *("--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update", "--remote-debugging-pipe"),
    *("--no-startup-window", "--disable-extensions", "--disable-default-apps"),
]
PATIENCE_SECONDS = 120
OPEN_CARDS = "[...document.querySelectorAll('.card')].filter(c => c.checkVisibility())"
AS_OPENED = """location.hash = '_'; scrollTo(0, 0);
    document.querySelectorAll('details[open]').forEach(one => one.open = false); true"""


class Browser:
    def __init__(self, process):
        self.process, self.events, self.session = process, [], {}
        self._ids, self._unread, self._loaded = count(1), b"", None
        target = self.send("Target.createTarget", url="about:blank")
        self.session = self.send("Target.attachToTarget", **target, flatten=True)
        for domain in ("Page", "Network", "Log", "Runtime"):
            self.send(f"{domain}.enable")

    def send(self, method, **params):
        request = {"id": next(self._ids), "method": method, "params": params, **self.session}
        self.process.stdin.write(json.dumps(request).encode() + b"\0")
        self.process.stdin.flush()
        while (message := self._read()).get("id") != request["id"]:
            self.events.append(message)
        return message["result"]

    def _read(self):
        while b"\0" not in self._unread:
            ready, _, _ = select.select([self.process.stdout], [], [], PATIENCE_SECONDS)
            chunk = ready and os.read(self.process.stdout.fileno(), 1 << 20)
            assert chunk, "Chromium stopped answering"
            self._unread += chunk
        message, _, self._unread = self._unread.partition(b"\0")
        return json.loads(message)

    def seen(self, method):
        return [event["params"] for event in self.events if event.get("method") == method]

    def open(self, path, width=1200):
        """A page that is already loaded goes back to how it opened, which takes far less time."""
        self.send(
            "Emulation.setDeviceMetricsOverride",
            **{"width": width, "height": 800, "deviceScaleFactor": 1, "mobile": False},
        )
        if path == self._loaded:
            self.value(AS_OPENED)
            return
        self._loaded = path
        self.events.clear()
        self.send("Page.navigate", url=path.as_uri())
        while not self.seen("Page.loadEventFired"):
            self.events.append(self._read())

    def value(self, script):
        answer = self.send("Runtime.evaluate", expression=script, returnByValue=True)
        return answer["result"]["value"]

    def click(self, selector):
        x, y = self.value(
            f"""{{
                const target = document.querySelector({json.dumps(selector)});
                target.scrollIntoView({{block: 'nearest'}});
                const box = target.getClientRects()[0];
                [box.x + box.width / 2, box.y + box.height / 2]
            }}"""
        )
        for event in ("mousePressed", "mouseReleased"):
            self.send("Input.dispatchMouseEvent", type=event, x=x, y=y, button="left", clickCount=1)


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if program is None or os.name != "posix":
        pytest.skip("chromium is not on the PATH of a POSIX system")
    flags = [*FLAGS, f"--user-data-dir={tmp_path_factory.mktemp('profile')}"]
    flags += ["--no-sandbox"] * (os.geteuid() == 0)
    # Chromium reads descriptor 3 and writes 4.
    command = ["sh", "-c", 'exec "$@" 3<&0 4>&1 >/dev/null 2>&1', "sh", program, *flags]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            yield Browser(process)
        finally:
            process.terminate()


def test_it_loads_with_no_request_and_no_error(browser, demo_page):
    browser.open(demo_page.path)
    drawn = browser.value("[...document.images].map(image => image.naturalWidth > 0)")
    assert drawn == [True] * len(demo_page.charts)
    asked = {event["request"]["url"] for event in browser.seen("Network.requestWillBeSent")}
    assert {url for url in asked if not url.startswith("data:")} == {demo_page.path.as_uri()}
    assert browser.seen("Log.entryAdded") + browser.seen("Runtime.exceptionThrown") == []


def test_a_figure_opens_to_its_explanation_and_on_down_to_the_file(browser, demo_page):
    browser.open(demo_page.path)
    assert browser.value(f"{OPEN_CARDS}.length") == 0
    browser.click(".headlines .big a")
    position = browser.value("scrollY")
    for expected in ("dead_weight_charter + ", "51,549 × 0.06 × 20 × 0.35"):
        [text] = browser.value(f"{OPEN_CARDS}.map(card => card.innerText)")
        assert expected in text
        browser.click(".card:target li a")
    assert "survey-estimates.csv: 1 row" in browser.value(f"{OPEN_CARDS}[0].innerText")
    browser.click(".card:target .close")
    assert browser.value(f"{OPEN_CARDS}.length") == 0
    assert browser.value("scrollY") == position


def test_a_chart_opens_to_its_values(browser, demo_page):
    browser.open(demo_page.path)
    browser.click("figure summary")
    browser.click("figure details a")
    assert "Weight of dead discards, 1995" in browser.value(f"{OPEN_CARDS}[0].innerText")


@pytest.mark.parametrize(("width", "media"), [(1200, "screen"), (375, "screen"), (670, "print")])
def test_nothing_overflows(browser, demo_page, width, media):
    """On a phone, a table may scroll within its own frame."""
    browser.send("Emulation.setEmulatedMedia", media=media)
    browser.open(demo_page.path, width)
    boxes = "html, main, .headline, td, th" + ", .scroll" * (width > 600)
    spilling = browser.value(
        f"""[...document.querySelectorAll('{boxes}')]
            .filter(box => box.scrollWidth > box.clientWidth + 1)
            .map(box => box.innerText.slice(0, 60))"""
    )
    browser.send("Emulation.setEmulatedMedia", media="")
    assert spilling == []


def test_on_paper_the_leading_figures_are_worked_out_and_no_card_covers_the_page(
    browser, demo_page
):
    browser.open(demo_page.path)
    browser.click(".big a")
    assert "51,549 × 0.06" not in browser.value("document.querySelector('main').innerText")
    browser.send("Emulation.setEmulatedMedia", media="print")
    printed, cards = browser.value(f"[document.body.innerText, {OPEN_CARDS}.length]")
    browser.send("Emulation.setEmulatedMedia", media="")
    assert "51,549 × 0.06" in printed
    assert cards == 0
    pdf = browser.send("Page.printToPDF", pageRanges="1", generateTaggedPDF=False)
    assert base64.b64decode(pdf["data"])[:4] == b"%PDF"


def test_a_phone_shows_the_species_and_assumptions_without_scrolling(browser, trawl_page):
    browser.open(trawl_page.path, 375)
    frames = "[...document.querySelectorAll('.lead .scroll, .scroll:has(.assumptions)')]"
    assert browser.value(f"{frames}.map(box => box.scrollWidth - box.clientWidth)") == [0, 0]
