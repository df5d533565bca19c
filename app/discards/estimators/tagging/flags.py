"""The flags of the tagging estimators."""

from discards.ledger.runs.flags import THIN_DATA, declare, no_interval

NO_SE_FEW_RECAPTURES = no_interval(
    "few-recaptures",
    "too few control fish were recaptured",
    "discards load tag-recaptures FILE --fishery {fishery}",
)
NO_SE_NO_SURVIVORS = no_interval("no-survivors", "no fish was left alive")
TAGS_FOR_CONDITIONS = declare(
    "substitute:condition-counts=tag-releases",
    "tagged fish's conditions used",
    "The mix of conditions among the tagged fish stands in for that of the whole fishery.",
)
EXACT_CONTROL_SURVIVAL = declare(
    "exact:control_survival",
    "controls taken to survive",
    "All control fish are taken to survive, so mortality is understated.",
    remedy="discards load fates FILE --fishery {fishery}",
)
LEFT_OUT_NO_CONDITION = declare(
    "left-out:no-condition",
    "fish without condition left out",
    "Tagged fish with no recorded condition are left out.",
)
LEFT_OUT_NO_RECAPTURE_DATA = declare(
    "left-out:no-recapture-data",
    "fish without recapture data left out",
    "Tagged fish with no record of recaptures are left out.",
)
LEFT_OUT_UNMATCHED_RECAPTURES = declare(
    "left-out:unmatched-recaptures",
    "unmatched recaptures left out",
    "Recaptures that match no release are left out.",
)
FEW_TAGS = declare(
    "few-tags",
    "few tags in {subject}",
    "Few fish were tagged in condition {subject}, so its rate says little.",
    weight=THIN_DATA,
)
NEVER_COUNTED = declare(
    "never-counted",
    "{subject} never counted",
    "No fish was counted in condition {subject}, so it is taken to be rare.",
)
NO_DEATHS = declare(
    "no-deaths",
    "no deaths yet",
    "No fish had died by then, which does not mean that none would.",
    passes="never",
)
ALL_OR_NONE = declare(
    "all-or-none",
    "all or none died in {subject}",
    "In condition {subject} every fish died, or none did, so the limits are exact binomial ones.",
    weight=1,
)
NOT_LEVELLED_OFF = declare(
    "not-levelled-off",
    "condition {subject} still dying",
    "Fish in condition {subject} were still found dead late in the study, so the rate may be too "
    "low.",
)
EXTRAPOLATED_RATE = declare(
    "extrapolated-rate",
    "extrapolated in {subject}",
    "The survival curve of condition {subject} is not seen to level off, so its long-run rate is "
    "an extrapolation.",
)
SHAPES_DIFFER = declare(
    "shapes-differ",
    "condition {subject} fits badly",
    "Deaths in condition {subject} follow another course than the rest, so the shape that they "
    "share fits badly and the long-run rates may be far off.",
    remedy="discards assume shared_shape no --where condition={subject} --fishery {fishery} "
    "--source TEXT",
)
PROFILE_LIMITS = declare(
    "profile-limits",
    "profile limits in {subject}",
    "The rate of condition {subject} is at a bound or poorly known, so its limits are those of the "
    "profile likelihood.",
    passes="with-error",
    weight=1,
)
PROGRAMS_DISAGREE = declare(
    "programs-disagree",
    "programs disagree on {subject}",
    "The tagging programs disagree on how often fish in condition {subject} are recaptured. They "
    "are pooled all the same.",
)
SHORT_FOLLOW_UP = declare(
    "short-follow-up",
    "short follow-up",
    "Some survivors were watched only briefly, so deaths may have been missed.",
)
UNTIMED_FATES = declare(
    "untimed-fates",
    "fates without a time",
    "Some fates have no time, and are taken to fall in the period that counts.",
)
