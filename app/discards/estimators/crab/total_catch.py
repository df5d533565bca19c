"""Total catch against the year's limit, by every method that gives a dead weight."""

from collections.abc import Sequence
from dataclasses import replace

from discards.estimators.crab import closure, expansion, predictions, units
from discards.estimators.crab.assumptions import (
    ABC_BUFFER,
    CATCH_LIMIT,
    DISCARD_OFL,
    HANDLING_MORTALITY,
    OTHER_REMOVALS,
    PROJECTED_RATIO,
    RETAINED_OFL,
    RETROSPECTIVE_RATIO,
)
from discards.estimators.crab.flags import EXCLUDES_OTHER_REMOVALS, OVER_LIMIT
from discards.estimators.crab.tickets import Tickets
from discards.ledger.assumptions.entries import Assumed
from discards.ledger.missing import Missing
from discards.ledger.runs.catalog import Estimator
from discards.ledger.runs.intervals import probability_above
from discards.ledger.runs.reader import Reader, Term
from discards.ledger.runs.records import Estimate
from discards.ledger.runs.uncertain import Uncertain, as_uncertain

_UPSTREAM = ("observer-expansion", "unobserved-season")


def run(reader: Reader) -> None:
    dead_weights = [
        dead
        for estimator in _UPSTREAM
        for dead in reader.branch().estimates(
            estimator, quantity="dead_weight", area=None, sector=None
        )
        if not dead.dimensions
    ]
    if not dead_weights:
        raise Missing(
            "No method gives a dead weight for the whole fishery.",
            f"`discards estimate` says what {' and '.join(_UPSTREAM)} lack.",
        )
    tickets = Tickets.of_year(reader)
    retained = tickets.total("retained_lb")
    limit = None
    with reader.attempt() as branch:
        limit = _catch_limit(branch)
    other = reader.branch().assumption(OTHER_REMOVALS.name)
    if other is None and limit is not None:
        reader.warn(
            "No other_removals are assumed, so the total compared with the limit leaves them out.",
            reader.assume_command(OTHER_REMOVALS.name),
        )
    totals = [_total(tickets.reader, dead, retained, other, limit) for dead in dead_weights]
    _spread(reader, totals)
    if limit is not None:
        _probabilities(reader, totals, limit)
    if retained.value:
        _ratios(reader, tickets, dead_weights)


def _catch_limit(reader: Reader) -> Estimate:
    """The limit as given, or the paper's total ABC. It is a decision, and so has no error."""
    names = [part.name for part in (ABC_BUFFER, RETAINED_OFL, DISCARD_OFL)]
    if reader.assumption(CATCH_LIMIT.name):
        formula, names = CATCH_LIMIT.name, [CATCH_LIMIT.name]
    elif any(reader.assumption(name) for name in names):
        formula = "abc_buffer * (retained_ofl + handling_mortality * discard_ofl)"
        names.append(HANDLING_MORTALITY.name)
    else:
        raise Missing(
            "Total catch is compared with no limit. Assume catch_limit, or else abc_buffer, "
            "retained_ofl and discard_ofl.",
            reader.assume_command(CATCH_LIMIT.name),
        )
    operands = {name: reader.require(name) for name in names}
    exact = as_uncertain(predictions.worked_out(formula, operands))
    return reader.emit("catch_limit", formula, operands, unit=reader.weight_unit, error=exact)


def _total(
    reader: Reader,
    dead: Estimate,
    retained: Uncertain,
    other: Assumed | None,
    limit: Estimate | None,
) -> Estimate:
    operands: dict[str, Term] = {"retained_lb": retained}
    operands |= {other.name: other} if other else {}
    operands["dead_weight"] = dead
    formula = " + ".join(operands)
    flags = [EXCLUDES_OTHER_REMOVALS] * (other is None)
    if limit is not None and predictions.worked_out(formula, operands) > limit.value:
        flags.append(OVER_LIMIT)
    unit, method = reader.weight_unit, dead.method
    total = units.emit(
        reader, "total_catch", formula, operands, unit=unit, method=method, flags=flags
    )
    if limit is not None and limit.value:
        compared = {"total_catch": total, "catch_limit": limit}
        reader.emit("share_of_limit", " / ".join(compared), compared, unit="ratio", method=method)
    return total


def _probabilities(reader: Reader, totals: Sequence[Estimate], limit: Estimate) -> None:
    lacking = []
    for total in totals:
        chance = probability_above(reader.number(total), limit.value)
        if chance is None:
            lacking.append(str(total.method))
            continue
        reader.emit(
            "probability_over_limit",
            "the chance that total_catch is above catch_limit, going by its interval",
            {"total_catch": total, "catch_limit": limit},
            value=chance,
            unit="proportion",
            method=total.method,
        )
    if lacking:
        which = "any method" if len(lacking) == len(totals) else ", ".join(lacking)
        reader.skip(f"With no interval, there is no probability_over_limit for {which}.")


def _spread(reader: Reader, totals: Sequence[Estimate]) -> None:
    if len(totals) < 2:
        return
    for quantity, pick in {"total_catch_lowest": min, "total_catch_highest": max}.items():
        picked = pick(totals, key=lambda total: total.value)
        # Only the method that gives the figure bears on it, and the spread is not an interval.
        operands = {
            str(total.method).replace("-", "_"): total
            if total is picked
            else replace(reader.number(total), flags=frozenset())
            for total in totals
        }
        formula = f"{pick.__name__}({', '.join(operands)})"
        exact = as_uncertain(picked.value)
        reader.emit(quantity, formula, operands, unit=reader.weight_unit, error=exact)


def _ratios(reader: Reader, tickets: Tickets, dead_weights: Sequence[Estimate]) -> None:
    """Table 6, and the closing table's ratios to what the assessment projected."""
    projected = reader.branch().assumption(PROJECTED_RATIO.name)
    retained = tickets.total("retained_lb")
    compared: dict[str | None, Estimate | Assumed | None] = {}
    for dead in dead_weights:
        if dead.method in expansion.METHODS:
            compared[dead.method] = units.emit(
                tickets.reader,
                "dead_per_retained",
                "dead_weight / retained_lb",
                {"dead_weight": dead, "retained_lb": retained},
                unit="ratio",
                method=dead.method,
            )
    if projected is None or not projected.value:
        return
    compared["retrospective"] = reader.branch().assumption(RETROSPECTIVE_RATIO.name)
    for method, ratio in compared.items():
        if ratio is None:
            continue
        name = ratio.quantity if isinstance(ratio, Estimate) else ratio.name
        reader.emit(
            "observed_to_projected",
            f"{name} / {projected.name}",
            {name: ratio, projected.name: projected},
            unit="ratio",
            method=method,
        )


ESTIMATOR = Estimator(
    name="total-catch",
    summary="Retained crab, other removals and dead discards against the catch limit, by method.",
    revision=2,
    reasons={2: "Errors follow their sources, and give the probability that the limit was passed."},
    run=run,
    runs_on=("fish-tickets",),
    kinds=("fish-tickets",),
    assumptions=(
        OTHER_REMOVALS,
        CATCH_LIMIT,
        ABC_BUFFER,
        RETAINED_OFL,
        DISCARD_OFL,
        HANDLING_MORTALITY,
        PROJECTED_RATIO,
        RETROSPECTIVE_RATIO,
    ),
    upstream=_UPSTREAM,
    methods=(*expansion.METHODS, *predictions.METHODS, closure.METHOD),
)
