"""The share of the catch that was released, by each source: Meyer (2007), Figure 2."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from discards.estimators.flags import NO_SE_ONE_TRIP, NO_SE_TALLY
from discards.estimators.shared_assumptions import TALLY_CV
from discards.estimators.sport.areas import AreaTree, Place, suffixes
from discards.estimators.sport.flags import UNWEIGHTED
from discards.estimators.sport.samples import sampled_ports
from discards.estimators.sport.survey import Survey, surveys_of
from discards.estimators.sport.survey_errors import CORRELATION, KIND, SURVEY_CV
from discards.ledger.missing import Missing
from discards.ledger.runs.catalog import Estimator
from discards.ledger.runs.reader import Reader, Term
from discards.ledger.runs.uncertain import PROPORTION, Uncertain, lacking, stated
from discards.methods.shares import share_deviations

QUANTITY = "released_share_of_catch"
INTERVIEWS = "interviews"


def run(reader: Reader) -> None:
    """A comparison of whatever sources there are, so one that lacks a count is passed over."""
    tree = AreaTree(reader)
    cells = [
        (survey, cell) for survey in surveys_of(reader, tree).values() for cell in survey.cells()
    ]
    for survey, area in dict.fromkeys((survey, cell.area) for survey, cell in cells):
        own = [cell for one, cell in cells if one is survey and cell.area == area]
        groups = [[part] for cell in own for part in (cell, *survey.sectors_within(cell))]
        # A source has a share for all sectors only if it has every sector that another has.
        if len(own) == len({c.sector for _, c in cells if c.area == area and c.sector}) > 1:
            groups.append(own)
        for group in groups:
            with suppress(Missing):
                _from_survey(reader.branch(), survey, group)
    ports: dict[str, dict[str, list[str]]] = {}
    for sector, areas in sampled_ports(reader, tree, INTERVIEWS, warn=False).items():
        for area, sampled in areas.items():
            ports.setdefault(tree.outermost(area), {}).setdefault(sector, []).extend(sampled)
    for area, by_sector in ports.items():
        alone = [{sector: sampled} for sector, sampled in by_sector.items()]
        for sectors in alone + [by_sector] * (len(alone) > 1):
            with suppress(Missing):
                _from_interviews(reader.branch(), area, sectors)


def _from_survey(reader: Reader, survey: Survey, places: Sequence[Place]) -> None:
    counts = {
        place.sector: [
            survey.count(reader, "released", place).number,
            survey.count(reader, "harvest", place).number,
        ]
        for place in places
    }
    # A survey may itself be called "interviews"; the dockside ones keep that name.
    category = f"{survey.name} survey" if survey.name == INTERVIEWS else survey.name
    _emit(reader, counts, area=places[0].area, category=category)


def _from_interviews(reader: Reader, area: str, ports: Mapping[str, list[str]]) -> None:
    trips = {
        sector: reader.records(
            INTERVIEWS, present=["released", "kept"], port=sampled, sector=sector
        )
        for sector, sampled in ports.items()
    }
    if all(trips.values()):
        counts: dict[str | None, list[Term]] = {
            sector: [math.fsum(row[name] for row in rows) for name in ("released", "kept")]
            for sector, rows in trips.items()
        }
        error = _pooled_share(reader, area, trips)
        _emit(reader, counts, area=area, category=INTERVIEWS, flags=[UNWEIGHTED], error=error)


def _pooled_share(
    reader: Reader, area: str, trips: Mapping[str, list[dict[str, Any]]]
) -> Uncertain:
    rows = [row for own in trips.values() for row in own]
    released, kept = (np.array([row[name] for row in rows], float) for name in ("released", "kept"))
    catch = released + kept
    share = float(released.sum() / (catch.sum() or 1))
    if any(row["is_tally"] for row in rows):
        sector = next(iter(trips)) if len(trips) == 1 else None
        if (cv := reader.assumption(TALLY_CV.name, area=area, sector=sector)) is None:
            return lacking(share, NO_SE_TALLY)
        se = cv.value * share
    elif np.count_nonzero(catch) < 2:
        return lacking(share, NO_SE_ONE_TRIP)
    else:
        se = float(np.linalg.norm(share_deviations(released, catch)))
    label = f"the interviews in {area} {' and '.join(trips)}, {reader.year}"
    source = reader.source(label, QUANTITY, reader.year, area, *trips)
    return stated(share, se, source, within=PROPORTION)


def _emit(reader: Reader, counts: Mapping[str | None, Sequence[Term]], **rest: Any) -> None:
    """``counts`` holds each sector's fish released and kept."""
    is_total = len(counts) > 1
    endings = suffixes(map(str, counts)) if is_total else {}
    released = {f"released{endings.get(str(s), '')}": fish for s, (fish, _) in counts.items()}
    kept = {f"kept{endings.get(str(s), '')}": fish for s, (_, fish) in counts.items()}
    top = f"({' + '.join(released)})" if is_total else "released"
    reader.emit(
        QUANTITY,
        f"{top} / ({' + '.join([*released, *kept])})",
        released | kept,
        unit="proportion",
        sector=None if is_total else next(iter(counts)),
        is_total=is_total,
        **rest,
    )


ESTIMATOR = Estimator(
    name="released-share",
    summary="Share of the catch that was released, by each survey, logbook and the interviews.",
    revision=2,
    reasons={2: "A survey's share has an interval, and a whole and its parts count once."},
    run=run,
    runs_on=(KIND, INTERVIEWS),
    kinds=(KIND, INTERVIEWS),
    assumptions=(CORRELATION, SURVEY_CV, TALLY_CV),
)
