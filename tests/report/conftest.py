"""A report, read as a browser would parse it."""

import base64
import re
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest


class Page(HTMLParser):
    """``text`` is the page's, ``lead`` that of its first section, ``cards`` the explanations'."""

    def __init__(self, path):
        super().__init__()
        self.path, self.source = path, path.read_text(encoding="utf-8")
        self.tags, self.ids, self.links, self.charts, self.rows = set(), [], [], [], []
        self._parts = {"text": []}
        self._into, self._cell = ["text"], None
        self.feed(self.source)
        parts = {name: _tidy("".join(part)) for name, part in self._parts.items()}
        self.text, self.lead = parts.pop("text"), parts.pop("lead", "")
        self.cards = {int(name[1:]): text for name, text in parts.items() if name != "style"}

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self.tags.add(tag)
        self.ids += [given["id"]] if "id" in given else []
        if tag == "a":
            self.links.append(given["href"])
        elif tag == "img":
            svg = ElementTree.fromstring(base64.b64decode(given["src"].partition(",")[2]))
            self.charts.append([node.text for node in svg.findall(".//{*}text")])
        elif tag in ("aside", "style"):
            self._into = [given.get("id", tag)]
        elif tag == "section":
            self._into = ["text", *["lead"] * (given.get("class") == "lead")]
        elif tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self._cell = []
        if tag not in ("a", "b", "em"):
            self.handle_data(" ")

    def handle_endtag(self, tag):
        if tag in ("td", "th"):
            self.rows[-1].append(_tidy("".join(self._cell)))
            self._cell = None
        elif tag in ("aside", "style", "section"):
            self._into = ["text"]

    def handle_data(self, data):
        for name in self._into:
            self._parts.setdefault(name, []).append(data)
        if self._cell is not None:
            self._cell.append(data)

    def row(self, start):
        return next(row for row in self.rows if row[0].startswith(start))

    @property
    def everything(self):
        labels = [label for chart in self.charts for label in chart if label]
        return " ".join([self.text, *self.cards.values(), *labels])


def _tidy(text):
    return re.sub(r"\s+", " ", text).strip()


@pytest.fixture(scope="session")
def report(tmp_path_factory):
    def made(ledger, options=""):
        path = tmp_path_factory.mktemp("report") / "report.html"
        result = ledger.run(f"report {options} --output", path)
        page = Page(path)
        page.messages = result.stderr
        return page

    return made


@pytest.fixture(scope="session")
def undrawn(report):
    """A report whose charts are blank. Drawing them takes longer than all the rest."""

    def made(ledger, options=""):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr("discards.outputs.report.chapter.pictures", lambda *_: {"svg": b"<svg/>"})
            return report(ledger, options)

    return made


@pytest.fixture(scope="session")
def demo_page(shared_demo, report):
    """All four fisheries on one page."""
    return report(shared_demo)


@pytest.fixture(scope="session")
def trawl_page(shared_bay, report):
    return report(shared_bay, "--fishery trawl")
