"""Flags that several families of estimators set."""

from discards.ledger.runs.flags import GRAVEST, declare, no_interval

NO_SE_TALLY = no_interval(
    "tally",
    "the data are totals, which do not show how much they vary",
    "discards assume tally_cv VALUE --fishery {fishery} --source TEXT",
)
NO_SE_ONE_TRIP = no_interval("one-trip", "the data hold only one trip")
NO_SE_RATIO = no_interval("ratio", "the method gives none for a share")
"""Set by release 1.0.0 alone, whose versions stay in a ledger."""
EXCLUDES = declare("excludes", "leaves out {name}", "This leaves out {name}.")
SUBSTITUTE = declare(
    "substitute",
    "{right} stands in for {left}",
    "Where an area was not sampled, another is used: {right} stands in for {left}.",
)
UNUSED = declare(
    "unused",
    "a narrower {left} is unused",
    "The {left} stated for {right} alone could not be used.",
)
NO_FPC = declare(
    "no-fpc",
    "interval may be too wide",
    "The interval ignores the share of trips observed, so it may be too wide.",
    passes="with-error",
)
SE_OMITS = declare(
    "se-omits",
    "interval too narrow",
    "The interval leaves out the error of {name}, so it is too narrow.",
    passes="with-error",
)
OBSERVED_EXCEEDS_FLEET = declare(
    "observed-exceeds-fleet",
    "more {name} observed than fished",
    "Observers recorded more {name} than the whole fleet's records hold.",
)
SUBAREAS_SHORT = declare(
    "subareas-short",
    "more than its subareas",
    "An area's figure is used, though all its subareas have one and they add up to less. Either "
    "may be out of date.",
)
FLEET_INCOMPLETE = declare(
    "fleet-incomplete",
    "the fleet's records lack observed trips",
    "The fleet's records lack trips that were observed, so they may lack others too, and the "
    "figure be too low.",
    weight=GRAVEST,
)
ALL_OBSERVED = declare(
    "all-trips-observed",
    "every recorded trip was observed",
    "Every trip in the fleet's records was observed, so nothing is added for other trips, to the "
    "figure or to its error. If the records hold only the observed trips, the figure is far too "
    "low and its interval far too narrow.",
)
PART_ALL_OBSERVED = declare(
    "all-trips-observed:part",
    "in a part, every recorded trip was observed",
    "In some areas, sectors or months, unlike the rest, every trip in the fleet's records was "
    "observed. If the records there hold only the observed trips, the figure is too low.",
)
UNOBSERVED_PLACES = declare(
    "unobserved-places",
    "much fishing where no observer was",
    "Much of the fishing was in areas or sectors with no observer, and is given the others' rate. "
    "The interval does not allow for that.",
    weight=GRAVEST,
)
FILES_DISAGREE = declare(
    "files-disagree",
    "files disagree on {name}",
    "The fleet's records and the observers' differ in {name} by far more than chance would. If "
    "one has the wrong unit, the figure may be out by as much.",
    weight=GRAVEST,
)
NO_FISHING = declare(
    "no-fishing",
    "a year with no fishing",
    "The fleet's records state that a year had no fishing, so its discards count as 0.",
    weight=1,
)
