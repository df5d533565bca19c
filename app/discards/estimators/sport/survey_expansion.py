"""Releases and harvest of every species, from a survey's weighted interview records."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from discards.estimators.shared_assumptions import POOLED, STRATA
from discards.estimators.sport.areas import AreaTree
from discards.estimators.sport.survey_records import (
    COUNTS,
    EXPANSION,
    SAMPLES,
    SurveyRecords,
    strata_by_species,
)
from discards.grouping import grouped
from discards.ledger.missing import Missing
from discards.ledger.runs.catalog import Estimator
from discards.ledger.runs.reader import Reader

Domain = Mapping[str, str | None]


def run(reader: Reader) -> None:
    strata = strata_by_species(reader)
    by_strata = grouped(strata, lambda one: tuple(n for n in strata[one] if n != "species"))
    records = SurveyRecords(reader, AreaTree(reader), {n for names in by_strata for n in names})
    for names, species_list in by_strata.items():
        unrecorded = [name for name in names if not any(cell[name] for cell in records.cells)]
        if unrecorded:
            reader.warn(
                f"The survey records have no {' or '.join(unrecorded)}, which strata names.",
                reader.assume_command(STRATA.name, POOLED),
            )
        recorded = [name for name in names if name not in unrecorded]
        branches = [reader.branch(species=species) for species in species_list]
        for branch in branches:
            branch.require(STRATA.name)
        if recorded:
            _expand(branches, records, recorded, is_total=False)
        _expand(branches, records, [], is_total=bool(recorded))


def _expand(
    branches: Sequence[Reader], records: SurveyRecords, names: Sequence[str], *, is_total: bool
) -> None:
    """Every species in every domain that was sampled, with 0 where it was not seen."""
    labels = [tuple(cell[name] for name in names) for cell in records.cells]
    places = {label: at for at, label in enumerate(sorted(set(labels), key=str))}
    domains = [dict(zip(names, label, strict=True)) for label in places]
    details = [_details(domain) for domain in domains]
    of_species = [records.rows_of[branch.species] for branch in branches]
    rows = np.concatenate(of_species)
    first_groups = np.repeat(np.arange(len(branches)) * len(places), list(map(len, of_species)))
    groups = first_groups + np.array([places[label] for label in labels])[records.cell_of[rows]]
    for what in filter(records.gives, COUNTS):
        totals = iter(records.expand(what, rows, groups, len(branches) * len(places)))
        for branch in branches:
            for domain, at, total in zip(domains, details, totals, strict=False):
                if isinstance(total, Missing):
                    branch.branch(*domain.values()).skip(total.message, total.remedy)
                    continue
                branch.emit(
                    what,
                    f"the sum of each record's weight times its {what}",
                    {"psus_with_any": total.psus_with_any},
                    value=total.number,
                    unit="fish",
                    flags=[*total.imprecise, *records.period(at["area"], at["sector"])],
                    is_total=is_total,
                    **at,
                )


def _details(domain: Domain) -> dict[str, Any]:
    further = {name: code for name, code in domain.items() if name not in ("area", "sector")}
    # A blank would otherwise read as "all".
    blank = " or ".join(name for name, code in domain.items() if code is None)
    return {
        "area": domain.get("area"),
        "sector": domain.get("sector"),
        "dimensions": further,
        "category": f"no {blank} recorded" if blank else None,
    }


ESTIMATOR = Estimator(
    name=EXPANSION,
    summary="Fish released and kept of every species, from a survey's weighted records.",
    revision=1,
    run=run,
    runs_on=(SAMPLES,),
    kinds=(SAMPLES,),
    assumptions=(STRATA,),
    takes_all_species=True,
)
