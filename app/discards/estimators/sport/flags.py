"""The flags of the sport estimators."""

from discards.ledger.runs.flags import THIN_DATA, declare, no_interval

_SURVEY_CV = "discards assume survey_cv VALUE --fishery {fishery} --source TEXT"

NO_SE_ONE_FISH = no_interval("one-fish", "an area has only one measured fish")
NO_SE_RELEASED = no_interval("released", "the number released has no standard error", _SURVEY_CV)
NO_SE_HARVEST = no_interval("harvest", "the number kept has no standard error", _SURVEY_CV)
NO_SE_FIT = no_interval("fit", "none is worked out for this part of a fitted curve")
FEW_PSUS = declare(
    "few-psus",
    "few samples had any",
    "Few of the survey's sampling units had such fish, so both the figure and its interval are "
    "unsteady.",
    passes="never",
    weight=THIN_DATA,
)
HIGH_CV = declare(
    "high-cv",
    "CV over 50%",
    "The survey's standard error is more than half of its estimate, so the figure is imprecise.",
    passes="never",
    weight=THIN_DATA,
)
HOOK_TYPE_MISSING = declare(
    "hook-type-missing",
    "trips without hook type left out",
    "Trips with no count of releases by hook type are left out.",
)
IMPUTED_SE = declare(
    "imputed-se",
    "error of {name} worked out",
    "The error of the {name} is worked out from those of catch and harvest.",
    passes="with-error",
)
LONELY_PSU = declare(
    "lonely-psu",
    "a stratum has one PSU",
    "Some of the fish are from a stratum with one sampling unit, which adds nothing to the "
    "standard error, so the interval is too narrow.",
    passes="with-error",
    hides_spread=True,
)
NO_BOATS = declare(
    "no-boats",
    "boats not recorded",
    "Some measured fish cannot be grouped by boat, so they are taken as a random sample and the "
    "interval is too narrow.",
    passes="with-error",
)
NO_ROWS_FOR = declare(
    "no-rows",
    "nothing listed for {subject}",
    "The survey covers {subject} but lists nothing for this place then, which counts as no fish.",
    weight=2,
)
ONE_HOOK_TYPE = declare(
    "one-hook-type",
    "one hook type",
    "At a port, all sampled releases were from one hook type, so the interval is too narrow.",
    passes="with-error",
)
PART_YEAR = declare("part-year", "part of the year", "This is not a whole year's figure.")
PART_OF_YEAR = declare(
    "part-year:*", "{subject}", "The figures are for part of the year: {subject}."
)
PRELIMINARY = declare("preliminary", "preliminary", "The survey's figures are preliminary.")
REPEATED_CAPTURE = declare(
    "repeated-capture",
    "allows for repeated capture",
    "The rate allows for fish that are caught and released more than once.",
    weight=1,
)
SHARE_YEARS = declare(
    "share-years",
    "weighted by {subject} year(s)",
    "Areas are weighted by the releases of only {subject} year(s).",
    weight=1,
)
SHORT_OF_SOURCE = declare(
    "short-of",
    "less than {subject} gives",
    "The sectors used add up to less than {subject} gives for all sectors, so one may be missing.",
)
SURVEY_CV_ASSUMED = declare(
    "survey-cv",
    "survey's error assumed",
    "The survey gives no standard error for a count, so the interval rests on an assumed one.",
    passes="with-error",
)
UNLIKELY_LENGTH = declare(
    "unlikely-length",
    "an unlikely length",
    "The sample includes a length under 10 cm or over 300 cm.",
)
UNWEIGHTED = declare(
    "unweighted",
    "interviews unweighted",
    "The interviews are pooled without weighting by each port's catch.",
)
WAVES_SHORT = declare(
    "waves-short",
    "more than its waves",
    "A figure for several waves is used, though each of them has one and they add up to less. "
    "Either may be out of date.",
)
