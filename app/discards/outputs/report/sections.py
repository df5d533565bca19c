"""The order of a chapter's results: one species' topics, or a ranking and a section for each."""

import re
from dataclasses import dataclass, replace

from discards.outputs.report.basis import Basis
from discards.outputs.report.blocks import Aside, Chart, Grid, Topic
from discards.outputs.report.topics import fleet, species, topics_of

_MOST_SPECIES = 12
_MOST_WITH_CHARTS = 4


@dataclass
class Section:
    title: str
    topics: list[Topic]
    is_species: bool = False

    @property
    def leading(self) -> Topic | None:
        return next((topic for topic in self.topics if topic.headlines), None)


def laid_out(basis: Basis) -> tuple[Topic | None, list[Section]]:
    """The topic that leads the page, and the sections that follow."""
    if basis.is_mixed:
        return _by_species(basis)
    topics = topics_of(basis)
    if coverage := fleet.coverage(basis):
        topics.insert(0, coverage)
    sections = [Section(topic.title, [topic]) for topic in topics if topic.blocks]
    return next((topic for topic in topics if topic.headlines), None), sections


def _by_species(basis: Basis) -> tuple[Topic | None, list[Section]]:
    when = species.leading_year(basis)
    standings = species.standings(basis, when)
    lead, tables = species.ranking(basis, when, standings) if when else (None, [])
    opening = [lead, fleet.coverage(basis), Topic("Every species", [*tables])]
    sections = [Section(topic.title, [topic]) for topic in opening if topic and topic.blocks]
    own: list[Section] = []
    stems: set[str] = set()
    lacks_charts = False
    for one in standings:
        if len(own) < _MOST_SPECIES and (topics := topics_of(one.basis)):
            stem = re.sub(r"[^a-z0-9]+", "-", one.name.lower()).strip("-")[:40]
            stem += f"-{len(own) + 1}" * (not stem or stem in stems)
            stems.add(stem)
            with_charts = len(own) < _MOST_WITH_CHARTS
            has_charts = any(isinstance(block, Chart) for t in topics for block in t.blocks)
            lacks_charts |= has_charts and not with_charts
            topics = [_of_species(topic, stem, with_charts) for topic in topics]
            own.append(Section(one.name, topics, is_species=True))
    if lead is None and own:
        lead = Topic("", [], lead="Results by species")
        asked = f" for {basis.year}" * bool(basis.year)
        lead.notice = f"Dead discards have not been estimated{asked}. What is known follows."
    if lead and (lacks_charts or len(standings) > len(own) == _MOST_SPECIES):
        charts = f", and the first {_MOST_WITH_CHARTS} their charts" * lacks_charts
        room = (
            f"The first {len(own)} species have a section below{charts}. For any one in full, make "
            "the report with --species."
        )
        lead.remarks.append([Aside(room)])
    return lead, sections + own


def _of_species(topic: Topic, stem: str, with_charts: bool) -> Topic:
    """A chart's name is part of a file's."""
    blocks: list[Grid | Chart] = [
        replace(block, name=f"{stem}-{block.name}") if isinstance(block, Chart) else block
        for block in topic.blocks
        if with_charts or not isinstance(block, Chart)
    ]
    return replace(topic, blocks=blocks)
