"""Dead discards as releases x mortality rate x mean weight, for each stratum of a survey."""

from collections.abc import Sequence
from dataclasses import replace

from discards.estimators.shared_assumptions import STRATA
from discards.estimators.sport.areas import AreaTree, Place, warn_of_subarea_scopes
from discards.estimators.sport.choice import (
    SURVEY_ASSUMPTIONS,
    SURVEY_SOURCE,
    Chosen,
    chosen_strata,
)
from discards.estimators.sport.counts import Counts
from discards.estimators.sport.equation_one import ADOPTED, Stated, Stratum
from discards.estimators.sport.expanded import Expanded
from discards.estimators.sport.figures import Figures
from discards.estimators.sport.survey import surveys_of
from discards.estimators.sport.survey_errors import KIND
from discards.estimators.sport.survey_records import (
    EXPANSION,
    SAMPLES,
    SurveyRecords,
    strata_by_species,
)
from discards.grouping import grouped
from discards.ledger.missing import Missing
from discards.ledger.runs.catalog import Estimator
from discards.ledger.runs.reader import Reader
from discards.ledger.runs.records import Estimate

_DERIVED = {
    "hook-rate": "mortality_rate",
    "harvest-weight": "harvest_mean_weight",
    "retention-curve": "released_mean_weight",
}


def run(reader: Reader) -> None:
    tree = AreaTree(reader)
    derived = [
        estimate
        for name, quantity in _DERIVED.items()
        for estimate in reader.branch().estimates(name, quantity=quantity, category=None)
    ]
    expanded = _expanded(reader, tree)
    surveyed = [species for (species,) in reader.strata(KIND, "species")]
    for species in filter(reader.wants, sorted({*surveyed, *expanded}, key=str)):
        with reader.attempt(species=species) as one:
            surveys = surveys_of(one, tree) if species in surveyed else {}
            for survey in surveys.values():
                for area in survey.spare_totals():
                    one.branch(area).warn(
                        "The survey row for all sectors is not used: the sectors stand for it."
                    )
            sources: list[Counts] = [*surveys.values(), *filter(None, [expanded.get(species)])]
            _species(one, tree, sources, [e for e in derived if e.species == species])


def _expanded(reader: Reader, tree: AreaTree) -> dict[str | None, Expanded]:
    """The survey records as a source for each species, ready to be divided as any rate is."""
    if not (strata := strata_by_species(reader)):
        return {}
    names = {name for _, scope in _stated(reader) for name in scope}.union(*strata.values())
    records = SurveyRecords(reader.branch(), tree, names)
    results = grouped(reader.branch().estimates(EXPANSION, category=None), lambda one: one.species)
    return {
        species: Expanded(reader.branch(species=species), records, own, results.get(species, []))
        for species, own in strata.items()
    }


def _stated(reader: Reader) -> list[Stated]:
    return [(one.name, scope) for one in ADOPTED for scope in reader.scopes(one.name)]


def _species(
    reader: Reader, tree: AreaTree, sources: Sequence[Counts], derived: Sequence[Estimate]
) -> None:
    warn_of_subarea_scopes(reader, tree, SURVEY_SOURCE)
    stated = _stated(reader)

    def stratum_of(chosen: Chosen) -> Stratum:
        place = chosen.place
        meeting = [(name, scope) for name, scope in stated if tree.meet(scope, place.scope)]
        return Stratum(chosen, tree, meeting, [e for e in derived if e.sector == place.sector])

    made: list[tuple[Stratum, list[Figures]]] = []
    for chosen in chosen_strata(reader, tree, sources):
        stratum, sectors = stratum_of(chosen), chosen.source.sectors_within(chosen.place)
        stratum.is_total = bool(sectors)
        made.append((stratum, _methods(stratum)))
        for sector in sectors:
            part = replace(chosen, place=sector, reader=chosen.reader.branch(sector.sector))
            _methods(replace(stratum_of(part), is_annual=False, made=stratum.made))
    cells = [cell for source in sources for cell in source.cells()]
    _note_unsurveyed(reader, tree, cells, derived)
    for area in dict.fromkeys(stratum.chosen.place.area for stratum, _ in made):
        sectors = [cell for cell in cells if tree.meet(cell.scope, Place(area).scope)]
        own = [pair for pair in made if pair[0].chosen.place.area == area]
        if {cell.sector for cell in sectors} - {None} == {s.chosen.place.sector for s, _ in own}:
            _totals(reader, Place(area), own)
    # The whole fishery is a domain of survey records, as it is not of published estimates.
    sampled = [
        s.chosen for s, _ in made if s.chosen.source.name == EXPANSION and s.chosen.place.area
    ]
    if sampled and len(sampled) == len(made) == len(sampled[0].source.cells()):
        _totals(reader, Place(), made)


def _methods(stratum: Stratum) -> list[Figures]:
    """A stratum whose releases are unknown leaves the year without a total."""
    place, reader = stratum.chosen.place, stratum.chosen.reader
    made: list[Figures] = []
    with reader.attempt() as branch:
        made = stratum.methods(branch)
    if not made and stratum.is_annual:
        try:
            stratum.chosen.source.count(reader.branch(), "released", place)
        except Missing as missing:
            reader.skip(missing.message, missing.remedy)
            reader.gap(missing.message, area=place.area, sector=place.sector)
    return made


def _totals(reader: Reader, place: Place, made: Sequence[tuple[Stratum, list[Figures]]]) -> None:
    if len(made) < 2:
        return
    for method in ("adopted", "derived", None):
        parts = {
            Place(None if place.area else f.place.area, f.place.sector).label: f
            for _, figures in made
            for f in figures
            if f.method == method
        }
        if len(parts) == len(made):
            made[0][0].total(reader.branch(), place, parts)


def _note_unsurveyed(
    reader: Reader, tree: AreaTree, cells: Sequence[Place], derived: Sequence[Estimate]
) -> None:
    """Samples taken at the dock show that a place was fished."""
    for place in dict.fromkeys(Place(tree.outermost(e.area or ""), e.sector) for e in derived):
        if not any(tree.holds(cell.scope, place.scope) for cell in cells):
            reason = "There are interviews or lengths, but no survey estimate of the releases."
            reader.branch(place.area, place.sector).skip(reason, reader.load_command(KIND))
            reader.gap(reason, area=place.area, sector=place.sector)


ESTIMATOR = Estimator(
    name="release-mortality",
    summary="Fish released, and the number and weight that die, from a survey and a rate.",
    revision=2,
    reasons={
        2: "A whole and its parts count once, waves add up, and shared errors are added as one."
    },
    run=run,
    runs_on=(KIND, SAMPLES),
    kinds=(KIND, SAMPLES),
    assumptions=(*ADOPTED, *SURVEY_ASSUMPTIONS, STRATA),
    upstream=(*_DERIVED, EXPANSION),
    methods=("adopted", "derived"),
    takes_all_species=True,
)
