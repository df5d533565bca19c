"""One fishery's part of the page."""

import base64
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import count

from discards.estimators.crab.flags import OVER_LIMIT
from discards.grouping import grouped
from discards.ledger.runs.flags import YEAR_INCOMPLETE
from discards.ledger.runs.uncertain import is_no_se
from discards.outputs.flags import in_words
from discards.outputs.names import capitalized, listed
from discards.outputs.report import cautions, uncertainty
from discards.outputs.report.assumptions import assumptions_behind
from discards.outputs.report.basis import Basis
from discards.outputs.report.blocks import Chart, Grid, Text, Topic, number, numbers_in
from discards.outputs.report.changes import revisions
from discards.outputs.report.coverage import coverage, loads_behind
from discards.outputs.report.explanations import Card, cards_for, describe
from discards.outputs.report.figures.style import pictures
from discards.outputs.report.phrasing import unit_of
from discards.outputs.report.result import Result
from discards.outputs.report.sections import laid_out
from discards.outputs.stored import results as stored
from discards.wording import counted

_MOST_WORKED = 4


@dataclass
class Plate:
    """A chart, drawn."""

    number: int
    caption: str
    files: dict[str, bytes]
    values: list[Text]

    @property
    def address(self) -> str:
        return "data:image/svg+xml;base64," + base64.b64encode(self.files["svg"]).decode()


class Chapter:
    def __init__(self, basis: Basis, formats: Sequence[str]) -> None:
        self.basis = basis
        self.fishery = basis.history.fishery
        self.title = capitalized(basis.species or self.fishery.species)
        if basis.is_mixed:
            self.title += f" fishery: {self.fishery.code}"
        self.leading, self.sections = laid_out(basis)
        leads = self.leading.figures if self.leading else []
        self.variance = uncertainty.variance_shares(basis, leads)
        self.made = stored.last_made(basis.database, basis.run_ids)
        self.out_of_date = cautions.out_of_date(basis)
        self.revisions = revisions(basis)
        self.assumptions = assumptions_behind(basis, next((r.year for r in leads), None))
        loads = loads_behind(basis)
        self.coverage = coverage(basis, loads)
        numbers = count(1)
        self.plates = {
            block.name: _plate(basis, block, next(numbers), formats)
            for topic in self._topics()
            for block in topic.blocks
            if isinstance(block, Chart) and not all(r.is_withheld for r in block.sources)
        }
        cited = numbers_in(self._texts())
        self.warnings = {
            "On the results": cautions.superseded(basis)
            + cautions.from_estimators(basis, "warning"),
            "Not estimated": cautions.from_estimators(basis, "skipped", "error"),
            "What would give an interval": uncertainty.lacking_intervals(basis, cited),
            "On the data": cautions.from_loads(basis, loads),
        }
        self.cards = cards_for(basis, leads, cited)
        self.worked = self._worked(leads)

    @staticmethod
    def notes_on(topic: Topic) -> list[str]:
        """The first is the main caution. That a figure is of a part goes before all else."""
        shown = topic.figures or numbers_in(line for one in topic.headlines for line in one.lines)
        flags = {flag for result in shown for flag in result.flags} - {OVER_LIMIT}
        if topic.table is None:
            # A headline says for itself why it has no interval.
            flags = {flag for flag in flags if not is_no_se(flag)}
        periods = set().union(*(result.periods for result in shown))
        # A table's own caution says what its year lacks.
        lacks = in_words(flags & {YEAR_INCOMPLETE} if topic.table is None else ())
        notes = [*lacks, *filter(None, [topic.caution]), *in_words(periods)]
        notes += in_words(flags - periods - {YEAR_INCOMPLETE})
        if topic.table:
            told = {r.species: in_words(r.flags) for r in shown}
            notes = _with_species(notes, told)
        is_bare = any(not (result.limits or result.is_withheld) for result in topic.figures)
        return notes or ["Without an interval, it is not known how far off this may be."] * is_bare

    def _topics(self) -> list[Topic]:
        return [topic for section in self.sections for topic in section.topics]

    def _worked(self, leads: Sequence[Result]) -> list[Card]:
        """On paper nothing opens, so the leading figures are worked out, with a total's parts."""
        chosen: list[int] = []
        for result in [r for r in leads if not r.is_withheld][:_MOST_WORKED]:
            parts = numbers_in(self.cards[result.estimate_id].inputs) if result.is_total else []
            chosen += [r.estimate_id for r in [result, *parts[:_MOST_WORKED]]]
        return [self.cards[one] for one in dict.fromkeys(chosen) if one in self.cards]

    def _texts(self) -> Iterator[Text]:
        grids = [block for t in self._topics() for block in t.blocks if isinstance(block, Grid)]
        for grid in [*grids, *self.coverage, *(r.grid for r in self.revisions if r.grid)]:
            yield from (text for row in grid.rows for text in row)
        for topic in [self.leading, *(s.leading for s in self.sections if s.is_species)]:
            yield from topic.lead_texts() if topic else ()
        for plate in self.plates.values():
            yield from plate.values
        for stated in self.assumptions:
            yield from (line for citation in stated.citations for line in citation.values)


def _with_species(notes: Sequence[str], told: Mapping[str | None, Sequence[str]]) -> list[str]:
    """Notes that hold for only some species name them. After the first, those for all lead."""

    def whose(note: str) -> str:
        species = [str(name) for name, own in told.items() if note in own]
        return f"{capitalized(listed(species, 3))}: " * (0 < len(species) < len(told))

    rest = sorted(grouped(notes[1:], whose).items(), key=lambda pair: bool(pair[0]))
    return [whose(note) + note for note in notes[:1]] + [who + " ".join(own) for who, own in rest]


def _plate(basis: Basis, chart: Chart, at: int, formats: Sequence[str]) -> Plate:
    caption = chart.caption
    if hidden := sum(result.is_withheld for result in chart.sources):
        caption += f" Withheld, and not drawn: {counted(hidden, 'value')}."
    values: list[Text] = []
    for name, own in grouped(chart.sources, lambda r: describe(basis, r, dated=False)).items():
        unit = next(filter(None, map(unit_of, own)), "")
        pieces = [p for r in own for p in (f" {r.year}: " if r.year else " ", number(r), ";")]
        values.append([f"{name}{f' ({unit})' * bool(unit)}.", *pieces[:-1]])
    return Plate(at, caption, pictures(chart.draw, {"svg", *formats}), values)
