"""The first screen of one species' year: its figure, interval and change from the year before."""

from collections.abc import Mapping, Sequence

from discards.estimators.crab.flags import EXCLUDES_OTHER_REMOVALS
from discards.ledger.runs.flags import RESTS_ON_NEGATIVE
from discards.outputs.flags import in_words, why_no_interval
from discards.outputs.names import capitalized, listed
from discards.outputs.report import trend
from discards.outputs.report.annual import COLUMNS, HEADINGS, Stratum, Year, place_of
from discards.outputs.report.basis import Basis
from discards.outputs.report.blocks import (
    MOST_HEADLINES,
    Headline,
    Number,
    Text,
    Topic,
    extent,
    number,
    only_by,
)
from discards.outputs.report.phrasing import unit_of
from discards.outputs.report.result import Result, having
from discards.store.database import Row

_MEANINGS = {"dead_weight": "of dead discards", "dead_count": "are estimated to have died"}


def lead_with(topic: Topic, basis: Basis, when: int, years: Mapping[int, Year]) -> None:
    year = years[when]
    topic.lead = f"Dead discards in {when}"
    largest = sorted(year.widest, key=size_of, reverse=True)[:MOST_HEADLINES]
    largest.sort(key=lambda s: (s.leading_column == "released", year.widest.index(s)))
    topic.headlines = [_headline(basis, stratum, years) for stratum in largest]
    if year.gaps or len(year.widest) > 1:
        topic.summary = _summary(basis, when, years)
    if any(stratum.chosen is None for stratum in year.strata):
        topic.caution = "No method has been chosen, and the figure depends on which one is."
    elif left_out := basis.judged.left_out(when, basis.species):
        topic.caution = " ".join(in_words(left_out))
    last = years.get(when - 1, Year([]))
    short = trend.short_year(basis, _leading(year), _leading(last))
    topic.caution = f"{short} {topic.caution}".strip()
    if len(largest) < len(year.widest):
        topic.remarks.append([f"These are the largest {len(largest)} of {len(year.widest)}."])
    topic.remarks += _against_limit(basis, when, year)


def _leading(year: Year) -> list[Result]:
    return [result for one in year.strata for result in one.figures(one.leading_column)]


def lacking(basis: Basis, gaps: Sequence[Row]) -> str:
    """A sentence that names what an incomplete year has no figure for."""
    places = [basis.place(g["area"], g["sector"]) for g in gaps if g["area"] or g["sector"]]
    where = f": it lies in {'; '.join(list(dict.fromkeys(places))[:3])}" * bool(places)
    where += ", among others" * (len(set(places)) > 3)
    return f"The year is incomplete. Some fishing has no estimate{where}."


def _summary(basis: Basis, when: int, years: Mapping[int, Year]) -> Headline:
    year = years[when]
    if year.whole and year.whole.leading_column != "released":
        headline = _headline(basis, year.whole, years)
        headline.title = f"The total for {when} comes to"
        headline.meaning = headline.meaning.replace(_MEANINGS["dead_count"], "that died")
        return headline
    if year.gaps:
        why = lacking(basis, year.gaps)
    elif unknown := [s for s in year.widest if s.leading_column == "released"]:
        why = f"Deaths are not estimated for {listed((place_of(basis, s) for s in unknown), 3)}."
    elif not all(stratum.chosen for stratum in year.strata):
        why = "Several methods stand, and none is preferred."
    else:
        why = "The parts are not all known in one unit."
    return Headline(f"The whole fishery in {when}", ["No total"], "", why, "")


def size_of(stratum: Stratum) -> tuple[int, float]:
    values = [r.value for r in stratum.figures(stratum.leading_column) if not r.is_withheld]
    return -COLUMNS.index(stratum.leading_column), max(values, default=0)


def _headline(basis: Basis, stratum: Stratum, years: Mapping[int, Year]) -> Headline:
    column = stratum.leading_column
    results, title = stratum.figures(column), place_of(basis, stratum)
    hidden = [result for result in results if result.is_withheld]
    others = [other for other in COLUMNS if other != column]
    if column == "released":
        others = [column]
        why = "Only the number released is known. The warnings say what is lacking."
        headline = Headline(title, ["Not estimated"], "", why, "")
    elif stratum.chosen or hidden:
        headline = Headline.of(title, (hidden or results)[0], _MEANINGS[column])
    else:
        headline = _spread(title, results, _MEANINGS[column])
    if not hidden and not stratum.is_partial:
        headline.change = _change(basis, stratum, years)
    for other in others:
        if found := _possible(stratum.figures(other)):
            line = [f"{HEADINGS[other]}: ", *extent(found, unit=True)]
            headline.lines.append(line + [f", {only_by(found[0])}"] * stratum.is_lone(other))
    if stratum.chosen and column != "released":
        headline.lines += _context(basis, stratum, results[0])
    return headline


def _possible(results: Sequence[Result]) -> list[Result]:
    return [result for result in results if not result.is_impossible]


def _spread(title: str, results: Sequence[Result], meaning: str) -> Headline:
    possible = _possible(results)
    if len(results) == 1 or not possible:
        return Headline(title, ["No single figure"], "", "No method is preferred.", "")
    meaning += f": the range of {len(results)} methods, none of which is preferred"
    interval = "This range is not a 95% interval. "
    if any(result.limits for result in results):
        interval += "Each method's own is given below."
    else:
        interval += why_no_interval(results[0].flags)
    headline = Headline(title, extent(possible), unit_of(possible[0]), meaning, interval)
    if names := [r.method or r.estimator for r in results if r not in possible]:
        verb = "is" if len(names) == 1 else "are"
        headline.lines.append([f"Without {listed(names)}, which {verb} below zero."])
    return headline


def _change(basis: Basis, stratum: Stratum, years: Mapping[int, Year]) -> Text:
    year, before = years[stratum.year], years.get(stratum.year - 1, Year([]))
    column, parts = stratum.leading_column, year.parts_of(stratum)
    earlier = [s for s in [*before.rows, before.whole] if s and not s.is_partial]
    like = next((s for s in earlier if before.parts_of(s) == parts), None)
    last = like or (before.whole if stratum is year.whole else None)
    if last is None or not (was := _possible(last.figures(column))):
        return ["There is no like figure for the year before.", *_last_known(stratum, years)]
    opening = "Released in" if column == "released" else "In"
    if like is None:
        # Other strata need not be other places: one of the years may merely be undivided.
        why = ", but the two estimates are not divided into the same areas and sectors."
        return ["The year before had ", *extent(was, unit=True), why]
    told = []
    if stratum.chosen and last.chosen:
        [now] = stratum.figures(column)
        told = [trend.change(basis, now, was[0]), *trend.reservations(basis, now, was[0])]
    sentence = capitalized(", ".join(filter(None, told)))
    return [f"{sentence}. " * bool(sentence), f"{opening} {last.year}: ", *extent(was, unit=True)]


def _last_known(stratum: Stratum, years: Mapping[int, Year]) -> Text:
    wholes = [year.whole for when, year in years.items() if year.whole and when < stratum.year - 1]
    if stratum is not years[stratum.year].whole or not wholes:
        return []
    was = _possible(wholes[-1].figures(stratum.leading_column))
    return [f" The last, for {wholes[-1].year}, was ", *extent(was, unit=True), "."] if was else []


def _context(basis: Basis, stratum: Stratum, lead: Result) -> list[Text]:
    column = stratum.leading_column
    beside = having(basis.results, run_id=lead.run_id, method=lead.method, category=None)
    beside = having(beside, area=lead.area, sector=lead.sector, quantity=f"{column}_share")
    kept = "weight" if column == "dead_weight" else "number"
    lines: list[Text] = [
        ["Equal to ", number(r), f" of the {kept} kept"]
        for r in _possible(beside)
        if r.dimensions == lead.dimensions
    ]
    if len(stratum.methods) > 1:
        lines.append([f"By the preferred method, {lead.method or lead.estimator}"])
    return lines


def _against_limit(basis: Basis, when: int, year: Year) -> list[Text]:
    results = having(basis.results, estimator="total-catch", year=when)
    limits, totals = (having(results, quantity=name) for name in ("catch_limit", "total_catch"))
    if len(year.widest) == 1 and (chosen := year.widest[0].chosen):
        totals = having(totals, method=chosen[1])
    # Such a total is less than what was landed.
    totals = [total for total in totals if not RESTS_ON_NEGATIVE.is_among(total.flags)]
    if year.gaps or not limits or not totals or any(r.is_withheld for r in [*totals, *limits]):
        return []
    over = sum(total.value > limits[0].value for total in totals)
    verdict = "It is over the limit" if over else "It is within the limit"
    if len(totals) > 1:
        verdict += " by every method" if over in (0, len(totals)) else f" by {over} of the methods"
    if any(t.limits and t.limits[0] < limits[0].value < t.limits[1] for t in totals):
        whose = "the" if len(totals) == 1 else "at least one method's"
        verdict += f", but the limit lies inside {whose} 95% interval"
    chances = having(results, quantity="probability_over_limit", method=totals[0].method)
    against: list[str | Number] = [", against a limit of ", number(limits[0], unit=True)]
    against.append(f". {verdict}.")
    if len(totals) == 1 and chances and not chances[0].is_withheld:
        against += [" The chance that the limit was passed is ", number(chances[0]), "."]
    omitted = in_words(flag for flag in totals[0].flags if flag == EXCLUDES_OTHER_REMOVALS)
    against += [f" {sentence}" for sentence in omitted]
    return [["With the catch that was landed, the total is ", *extent(totals, unit=True), *against]]
