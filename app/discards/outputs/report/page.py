"""The page as HTML."""

from collections.abc import Sequence
from datetime import UTC, datetime
from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from discards.outputs.report.blocks import Aside, Chart, Number
from discards.outputs.report.chapter import Chapter
from discards.outputs.terminal import printable
from discards.store.database import Row


def render(
    chapters: Sequence[Chapter],
    year: int | None,
    release: Row | None,
    public: bool,
    version: str,
    digest: str,
) -> str:
    page = _template().render(
        chapters=chapters,
        year=year,
        release=release,
        public=public,
        version=version,
        digest=digest,
        explained={one for chapter in chapters for one in chapter.cards},
    )
    # The templates hold no control character, so any that is here came in users' text.
    return printable(page.replace("\r\n", "\n").replace("\t", " "))


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader(__package__),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["day"] = _day
    environment.tests["figure"] = lambda piece: isinstance(piece, Number)
    environment.tests["aside"] = lambda piece: isinstance(piece, Aside)
    environment.tests["chart"] = lambda block: isinstance(block, Chart)
    return environment.get_template("page.html")


def _day(moment: datetime) -> str:
    moment = moment.astimezone(UTC)
    return f"{moment.day} {moment:%B %Y}"
