"""Mortality from tag returns, and survival curves."""

from collections.abc import Mapping, Sequence
from functools import partial

from discards.estimators.tagging.held_rates import BESIDE_TAGS
from discards.grouping import grouped
from discards.ledger.assumptions.entries import BASE
from discards.outputs.names import capitalized
from discards.outputs.report.basis import Basis
from discards.outputs.report.blocks import Aside, Chart, Grid, Headline, Text, Topic, cell, number
from discards.outputs.report.figures.series import MOST_PANELS
from discards.outputs.report.figures.survival import Fit, posteriors, survival_curves
from discards.outputs.report.phrasing import percent
from discards.outputs.report.result import Result, having

_HOURS = ("1", "24", "72", "168")
_ABOVE = "probability_above_threshold"
_HELD = {"survival-curve": "As observed", "survival-mixture": "In the long run"}
_Curves = Mapping[tuple[str, str], Sequence[Result]]


def tag_returns(basis: Basis) -> Topic | None:
    results = having(basis.results, estimator="tag-survival")
    rates = having(results, quantity="mortality_rate")
    if not rates:
        return None
    columns = {
        "tagged": "Tagged",
        "recaptured": "Recaptured",
        "condition_share": "Share of releases",
        "mortality_rate": "Mortality",
    }
    threshold = _threshold(basis, results)
    if threshold is not None:
        columns[_ABOVE] = f"Chance that it is over {percent(threshold)}"
    rows: list[list[Text]] = [
        [
            [rate.category],
            *(cell(having(results, quantity=q, category=rate.category)) for q in columns),
        ]
        for rate in rates
        if rate.category
    ]
    caption = "Each rate is the median of its posterior. Beneath it is its 95% credible interval."
    overall = having(rates, category=None)
    headlines = [Headline.of("All releases", r, "of released fish die") for r in overall]
    for chance in having(results, quantity=_ABOVE, category=None):
        over = f" chance that it is over {percent(threshold or 0)}"
        headlines[0].lines.append([number(chance), over])
    for rate in rates:
        if rate.category:
            headlines.append(Headline.of(f"Condition: {rate.category}", rate, "of these fish die"))
    return Topic(
        "Mortality from tag returns",
        [
            Grid(
                "By condition at release", ["Condition", *columns.values()], rows, caption=caption
            ),
            *_scenarios(basis, threshold),
        ],
        "Fish released in worse condition are recaptured less often than the least harmed, or "
        "control, fish. That shortfall, with the survival of control fish that were followed, "
        "gives the share that die.",
        "Discard mortality rate",
        headlines,
    )


def _threshold(basis: Basis, results: Sequence[Result]) -> float | None:
    chances = having(results, quantity=_ABOVE)
    return basis.operands(chances[0])["mortality_threshold"] if chances else None


def _scenarios(basis: Basis, threshold: float | None) -> list[Grid | Chart]:
    results = having(basis.in_all_scenarios, estimator="tag-survival")
    overall = having(results, quantity="mortality_rate", category=None)
    quantiles = grouped(having(results, quantity="mortality_quantile"), lambda r: r.scenario)
    overall.sort(key=lambda rate: (rate.scenario != BASE, rate.scenario))
    if not overall:
        return []
    caption = "Each curve is drawn through stored quantiles, and holds 99% of its posterior."
    scenarios = {rate.scenario: quantiles[rate.scenario] for rate in overall}
    draw = partial(posteriors, scenarios, threshold)
    title = "The overall mortality rate" + ", by scenario" * (len(overall) > 1)
    chart = Chart("posteriors", title, caption, overall, draw)
    if len(overall) == 1:
        return [chart]
    chances = having(results, quantity=_ABOVE, category=None)
    rows: list[list[Text]] = []
    for rate in overall:
        rows.append([[rate.scenario], _premises(basis, rate.scenario), cell([rate])])
        if chances:
            own = having(chances, scenario=rate.scenario)
            limit = _threshold(basis, own)
            over = [] if limit is None else [Aside(f"over {percent(limit)}")]
            rows[-1].append([*cell(own), *over])
    columns = ["Scenario", "What it changes", "Mortality", *["Chance"] * bool(chances)]
    return [chart, Grid("Scenarios", columns, rows, 2)]


def _premises(basis: Basis, scenario: str) -> Text:
    if scenario == BASE:
        return ["Nothing: this is the estimate reported above."]
    entries = [e for e in basis.history.snapshot(scenario).entries if e.scenario == scenario]
    reasons = dict.fromkeys(e.reason.rstrip(".") + "." for e in entries if e.reason)
    settings = "; ".join(
        f"{' '.join([entry.name, *entry.scope.values()])} = {entry.text.removesuffix('.0')}"
        for entry in entries
    )
    return [basis.discretion.text(" ".join(reasons)), Aside(settings)]


def survival(basis: Basis) -> Topic | None:
    results = having(basis.results, estimator="survival-curve")
    curves = grouped(
        sorted(having(results, quantity="survival"), key=_in_order),
        lambda r: (r.dimensions["study"], r.dimensions["condition"]),
    )
    rates = having(basis.results, estimator=tuple(_HELD), quantity=("mortality_rate", BESIDE_TAGS))
    if not curves and not rates:
        return None
    overall = having(rates, category=None)
    topic = Topic(
        "Survival curves",
        [*_chart(basis, curves, rates)],
        "Fish were followed after release. A fish that was lost from view counts for as long as "
        "it was seen. Deaths of every cause are counted. A rate is for the fishery only once the "
        "conditions are weighted by their shares of its releases.",
        "Survival after release" if curves and not overall else "Discard mortality rate",
    )
    # The fishery's rate leads; failing that and any curve, the conditions' own do.
    for rate in overall or ([] if curves else rates):
        title = f"Condition {rate.category}" if rate.category else "All releases"
        how = _HELD[rate.estimator].lower()
        meaning = f"of these fish die {how}, by the study {rate.dimensions['study']}"
        topic.headlines.append(Headline.of(title, rate, meaning))
    if curves:
        _add_curves(topic, curves, having(results, quantity="at_risk"))
    topic.blocks += _held_rates(rates)
    return topic


def _held_rates(rates: Sequence[Result]) -> list[Grid]:
    made = {name: title for name, title in _HELD.items() if having(rates, estimator=name)}
    groups = grouped(rates, lambda r: (r.dimensions["study"], r.category))
    rows: list[list[Text]] = []
    for (study, _), own in groups.items():
        at = own[0].dimensions
        when = [Aside(f"observed to {at['hours']} h")] if "hours" in at else []
        cells = [cell(having(own, estimator=name)) for name in made]
        rows.append([[study], [at.get("condition", "All, weighted"), *when], *cells])
    caption = (
        "An observed rate is at the study's end, unless a time is given. A long-run rate is the "
        "level that a fitted curve settles at. Beneath each is its 95% interval."
    )
    columns = ["Condition", *made.values()]
    return [_by_study("Released fish that die", columns, rows, caption)] if rows else []


def _chart(basis: Basis, curves: _Curves, rates: Sequence[Result]) -> list[Chart]:
    long_run = having(rates, estimator="survival-mixture")
    operands, fits = basis.operands_of(long_run), {}
    for rate in long_run:
        if "weibull_rate" in (own := operands[rate.estimate_id]):
            shape = (own[name] for name in ("weibull_rate", "weibull_shape", "hours_followed"))
            fits[rate.dimensions["study"], rate.dimensions["condition"]] = Fit(rate.value, *shape)
    if not 0 < len({study for study, _ in (*curves, *fits)}) <= MOST_PANELS:
        return []
    titles = ["Kaplan–Meier survival"] * bool(curves) + ["the fitted curves"] * bool(fits)
    caption = "Shading is the 95% interval. " * bool(curves)
    caption += "A curve ends with the last fish that was followed."
    tabled = [point for c in curves.values() for point in c if point.dimensions["hours"] in _HOURS]
    sources = [*(tabled or [curve[-1] for curve in curves.values()]), *long_run]
    draw = partial(survival_curves, curves, fits)
    return [Chart("survival", capitalized(", with ".join(titles)), caption, sources, draw)]


def _add_curves(topic: Topic, curves: _Curves, at_risk: Sequence[Result]) -> None:
    followed = {r.category: r for r in at_risk}
    at_hours = {key: {r.dimensions["hours"]: r for r in curve} for key, curve in curves.items()}
    hours = [h for h in _HOURS if any(h in points for points in at_hours.values())]
    rows: list[list[Text]] = []
    headlines = []
    for (study, condition), curve in curves.items():
        points = at_hours[study, condition]
        cells = [cell([points[h]]) if h in points else [Aside("none followed")] for h in hours]
        rows.append([[study], [condition], [number(followed[curve[0].category])], *cells])
        point = _leading_point(curve, list(at_hours.values()))
        meaning = f"alive after {float(point.dimensions['hours']):,.4g} hours"
        title = f"Condition {condition}" + f" in {study}" * (len({s for s, _ in curves}) > 1)
        headlines.append(Headline.of(title, point, meaning))
        start, end = (number(followed[r.category]) for r in (curve[0], point))
        headlines[-1].lines.append([start, " fish, ", end, " still followed by then"])
    columns = ["Condition", "Fish", *(f"Alive at {h} h" for h in hours)]
    caption = "Beneath a figure is its 95% interval."
    topic.headlines = topic.headlines or headlines
    topic.blocks.append(_by_study("Survival by condition at release", columns, rows, caption))


def _by_study(title: str, columns: list[str], rows: list[list[Text]], caption: str) -> Grid:
    """Rows begin with their study. A lone one goes in the title, to leave room for figures."""
    if len({row[0][0] for row in rows}) > 1:
        return Grid(title, ["Study", *columns], rows, 2, caption)
    return Grid(f"{title}: {rows[0][0][0]}", columns, [row[1:] for row in rows], 1, caption)


def _in_order(point: Result) -> tuple[str, str, float]:
    at = point.dimensions
    return at["study"], at["condition"], float(at["hours"])


def _leading_point(curve: Sequence[Result], curves: Sequence[dict[str, Result]]) -> Result:
    """The latest round time up to three days that all curves reach; else this curve's end."""
    shared = [hours for hours in _HOURS[1:3] if all(hours in points for points in curves)]
    return next((r for r in reversed(curve) if r.dimensions["hours"] in shared), curve[-1])
