"""The flags of the crab estimators."""

from discards.estimators.flags import NO_SE_TALLY, SE_OMITS
from discards.ledger.runs.flags import THIN_DATA, declare, no_interval

NO_SE_UNKNOWN_TRIP = no_interval(
    "unknown-trip", "the records do not say which trip each pot belongs to", NO_SE_TALLY.remedy
)
NO_SE_UNKNOWN_VESSEL = no_interval(
    "unknown-vessel",
    "vessels are the sampling unit, and the records do not name two of them for all the pots",
)
NO_SE_SIZES = no_interval("sizes", "the sampling error of the size composition is unknown")
NO_SE_UNOBSERVED = no_interval(
    "unobserved",
    "the season had no observers, and how far such a prediction misses in other years is unknown",
    "discards load pot-lifts FILE --fishery {fishery}",
)
OMITS_POT_SAMPLING = declare(
    SE_OMITS.of("pot-sampling"),
    "interval too narrow",
    "The interval leaves out much of the error from sampling pots within trips.",
    passes="with-error",
)
NO_SPREAD = declare(
    "no-spread",
    "interval too narrow",
    "The observed trips agree exactly, so the interval has no sampling error, though some pots "
    "went unsampled.",
    passes="with-error",
)
UNCLEAR_TRIPS = declare(
    "unclear-trips",
    "trips unclear",
    "Some pots lack the vessel or sector that would tell whose trip they are. They count as a trip "
    "of their own, so the interval may be too narrow.",
    passes="with-error",
)
FEW_VESSELS = declare(
    "few-vessels",
    "trips from few vessels",
    "The observed trips are on under half as many vessels as a random sample's would be, so the "
    "interval may be too narrow.",
    passes="with-error",
    remedy="discards assume sampling_unit vessel --fishery {fishery} --source TEXT",
)
UNEVEN_SAMPLING = declare(
    "uneven-sampling",
    "pots sampled unevenly",
    "Trips differ in the share of their pots that was sampled, and raising each to its ticket "
    "would move the figure by more than its interval allows for.",
    remedy="discards assume trip_weighting raised --fishery {fishery} --source TEXT",
)
NOT_RAISED = declare(
    "not-raised",
    "trips not raised",
    "The pots are pooled, though trip_weighting is raised: most trips match no ticket's pot lifts.",
)
TRIP_WITHOUT_TICKET = declare(
    "observed-trip-without-ticket",
    "an observed trip has no ticket",
    "An observed trip matches no fish ticket, so the fleet's effort may be understated. "
    "`estimate` names the trips.",
)
ZERO_WEIGHT = declare(
    "zero-weight",
    "zero weights taken as blank",
    "Pots that held crab and give them a weight of 0 are taken as not weighed.",
    weight=1,
)
EXCLUDES_OTHER_REMOVALS = declare(
    "excludes:other_removals",
    "leaves out other removals",
    "Total catch leaves out any other removals, since none are stated.",
    remedy="discards assume other_removals VALUE --fishery {fishery} --source TEXT",
)
EXCLUDES_UNTESTABLE_YEARS = declare(
    "excludes:untestable-years",
    "leaves out untestable years",
    "The method could be tried on only some of the observed years.",
)
EXCLUDES_INCOMPLETE_YEARS = declare(
    "excludes:incomplete-years",
    "leaves out incomplete years",
    "An observed year that lacks the rate is left out of the average or line.",
)
EXCLUDES_INCOMPLETE_POTS = declare(
    "excludes:incomplete-pots",
    "leaves out incomplete pots",
    "Pots with a blank count or weight are left out of the rates that need it.",
)
EXCLUDES_BELOW_FIRST_CLASS = declare(
    "excludes:below-first-class",
    "leaves out below first class",
    "Crab smaller than the first size class are left out of the sizes.",
)
EXCLUDES_UNSEXED_OR_UNMEASURED = declare(
    "excludes:unsexed-or-unmeasured",
    "leaves out unsexed or unmeasured",
    "Crab with no sex or size recorded are left out of the sizes.",
)
EXCLUDES_UNKNOWN_FATE = declare(
    "excludes:unknown-fate",
    "leaves out unknown fate",
    "Crab not recorded as kept or discarded are left out of the sizes.",
)
EXCLUDES_POT_LIFTS_WITHOUT_STRATUM = declare(
    "excludes:pot-lifts-without-stratum",
    "leaves out pot lifts without stratum",
    "Observed pots with a blank in one of the `strata` are left out.",
)
EXCLUDES_FISH_TICKETS_WITHOUT_STRATUM = declare(
    "excludes:fish-tickets-without-stratum",
    "leaves out fish tickets without stratum",
    "Fish tickets with a blank in one of the `strata` are left out, so the year has no total.",
)
EXTRAPOLATED = declare(
    "extrapolated",
    "extrapolated",
    "The season's catch rate lies outside the range of the observed years.",
)
FEW_YEARS = declare(
    "few-years",
    "few years",
    "The average rests on fewer than three observed years.",
    weight=THIN_DATA,
)
MEAN_WEIGHT_OMITS_UNSORTED = declare(
    "mean-weight-omits-unsorted",
    "weight of sorted crab used",
    "Unsorted legal discards are given the weight of sorted ones.",
)
OBSERVED_VESSEL_WITHOUT_TICKETS = declare(
    "observed-vessel-without-tickets",
    "an observed vessel has no ticket",
    "An observed vessel matches no fish ticket.",
)
OVER_LIMIT = declare("over-limit", "over the limit", "The point estimate is above the catch limit.")
POOLED_SIZES = declare(
    "pooled-sizes", "sizes pooled", "Sizes from the whole fishery stand in for those of this part."
)
