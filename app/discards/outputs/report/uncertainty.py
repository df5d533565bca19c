"""Where the leading figures' errors come from, and what would give the others an interval."""

from collections.abc import Iterable, Sequence

from discards.ledger.runs.uncertain import is_no_se
from discards.outputs.flags import why_no_interval
from discards.outputs.names import capitalized
from discards.outputs.report.basis import Basis
from discards.outputs.report.blocks import Aside, Grid, Text, number
from discards.outputs.report.cautions import Caution
from discards.outputs.report.explanations import describe, remedies_for
from discards.outputs.report.phrasing import percent
from discards.outputs.report.result import Result
from discards.wording import counted

_MOST_SOURCES = 4


def variance_shares(basis: Basis, leads: Sequence[Result]) -> Grid | None:
    rows: list[list[Text]] = []
    uncertain = [result for result in leads if result.se]
    basis.sums.expect(one for result in uncertain for one in result.ids)
    names = [describe(basis, result) for result in uncertain]
    for result, named in zip(uncertain, names, strict=True):
        shares = basis.sums.shares(result.ids)
        if len(rest := shares[_MOST_SOURCES:]) > 1:
            others = counted(len(rest), "other source"), sum(share for _, share in rest)
            shares[_MOST_SOURCES:] = [others]
        named += f", by {result.estimator}" * (names.count(named) > 1)
        figure: Text = [number(result, unit=True), Aside(named)]
        for at, (source, share) in enumerate(shares):
            name = capitalized(basis.discretion.text(source))
            rows.append([[] if at else figure, [name], [percent(share, 0)]])
    caption = "More sampling, or a better study, would do most good where the share is largest."
    columns = ["Figure", "Source of error", "Share of the variance"]
    return Grid("", columns, rows, 2, caption, flagged=False) if rows else None


def lacking_intervals(basis: Basis, shown: Iterable[Result]) -> list[Caution]:
    """Each reason that the page's figures have for having none, with the command to clear it."""
    latest = {
        flag: result
        for result in sorted(shown, key=lambda result: result.year or 0)
        for flag in filter(is_no_se, result.flags)
    }
    return [
        Caution(why_no_interval([flag]), "", commands)
        for flag, result in sorted(latest.items())
        if (commands := remedies_for(basis, result, [flag]))
    ]
