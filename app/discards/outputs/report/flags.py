"""Flags, in words."""

from collections.abc import Iterable

from discards.outputs.report.phrasing import listed, name_of
from discards.outputs.report.result import DIPS_BELOW_ZERO

_NO_INTERVAL = {
    "tally": "the data are totals, which do not show how much they vary",
    "one-trip": "the data hold only one trip",
    "one-fish": "an area has only one measured fish",
    "unknown-trip": "the records do not say which trip each pot belongs to",
    "sizes": "the sampling error of the size composition is unknown",
    "unobserved": "the season had no observers, so the figure is predicted from other years",
    "released": "the number released has no standard error",
    "harvest": "the number kept has no standard error",
    "ratio": "the method gives none for a share",
    "fit": "the method gives none for a fitted curve",
    "few-recaptures": "too few control fish were recaptured",
    "no-survivors": "no fish was left alive",
}
_EXCLUDED = {
    "other_removals": "Total catch leaves out any other removals, since none are stated.",
    "untestable-years": "The method could be tried on only some of the observed years.",
    "incomplete-years": "An observed year that lacks the rate is left out of the average or line.",
    "incomplete-pots": "Pots with a blank count are left out.",
    "below-first-class": "Crab smaller than the first size class are left out of the sizes.",
    "unsexed-or-unmeasured": "Crab with no sex or size recorded are left out of the sizes.",
    "unknown-fate": "Crab not recorded as kept or discarded are left out of the sizes.",
    "pot-lifts-without-stratum": "Observed pots with no area or sector are left out.",
    "fish-tickets-without-stratum": "Fish tickets with no area or sector are left out.",
}
_WHOLE = {
    **{f"excludes:{what}": sentence for what, sentence in _EXCLUDED.items()},
    "negative": "A figure below zero cannot be true. It is shown as the method computes it.",
    DIPS_BELOW_ZERO: "Where an interval reaches below zero, the data cannot rule out zero.",
    "negative:stratum": "The total includes a part that is below zero.",
    "none-observed:stratum": "The total includes a part in which no discards were seen.",
    "substitute:condition-counts=tag-releases": (
        "The mix of conditions among the tagged fish stands in for that of the whole fishery."
    ),
    "exact:assumptions": "The standard error covers chance alone, and no doubt in the assumptions.",
    "exact:control_survival": "All control fish are taken to survive, so mortality is understated.",
    "left-out:no-condition": "Tagged fish with no recorded condition are left out.",
    "left-out:no-recapture-data": "Tagged fish with no record of recaptures are left out.",
    "left-out:unmatched-recaptures": "Recaptures that match no release are left out.",
}
_BY_NAME = {
    "above-one": "The figure is above 100%, which cannot be true. It is shown as computed.",
    "cap-never-reached": "No harvest rate kills enough unmarked fish to reach the cap.",
    "counted-in": "These fish are already counted in {subject}.",
    "excludes": "This leaves out {name}.",
    "extrapolated": "The season's catch rate lies outside the range of the observed years.",
    "few-tags": "Few fish were tagged in condition {subject}, so its rate says little.",
    "few-years": "The average rests on fewer than three observed years.",
    "hook-type-missing": "Trips with no count of releases by hook type are left out.",
    "imputed-se": "The error of the {name} is worked out from those of catch and harvest.",
    "mean-weight-omits-unsorted": "Unsorted legal discards are given the weight of sorted ones.",
    "negative": "This rests on a {name} that is below zero.",
    "negative-step": "A step on the way to this figure is below zero, and is used as it is.",
    "never-counted": "No fish was counted in condition {subject}, so it is taken to be rare.",
    "no-deaths": "No fish had died by then, which does not mean that none would.",
    "no-fpc": "The interval ignores the share of trips observed, so it may be too wide.",
    "none-observed": "Observers saw none, so the estimate is zero and has no interval.",
    "observed-exceeds-fleet": "Observers recorded more {name} than the fish tickets hold.",
    "observed-vessel-without-tickets": "An observed vessel matches no fish ticket.",
    "one-hook-type": "All sampled releases were from one hook type, so the interval is too narrow.",
    "over-limit": "The estimate is above the catch limit.",
    "pooled-sizes": "Sizes from the whole fishery stand in for those of this part.",
    "preliminary": "The survey's figures are preliminary.",
    "programs-disagree": (
        "The tagging programs disagree on how often fish in condition {subject} are recaptured. "
        "They are pooled all the same."
    ),
    "repeated-capture": "The rate allows for fish that are caught and released more than once.",
    "se-omits": "The interval leaves out the error of {name}, so it is too narrow.",
    "share-years": "Areas are weighted by the releases of only {subject} year(s).",
    "short-follow-up": "Some survivors were watched only briefly, so deaths may have been missed.",
    "unlikely-length": "The sample includes a length under 10 cm or over 300 cm.",
    "untimed-fates": "Some fates have no time, and are taken to fall in the period that counts.",
    "year-incomplete": "Part of the fishery has no estimate, so the figures do not cover it all.",
    "unweighted": "The interviews are pooled without weighting by each port's catch.",
}


def in_words(flags: Iterable[str]) -> list[str]:
    """A sentence for each flag; flags of one family share a sentence."""
    flags = sorted(set(flags))
    sentences, exact, borrowed = [], [], []
    for flag in flags:
        family, _, subject = flag.partition(":")
        name = name_of(subject).replace("-", " ")
        left, _, right = subject.partition("=")
        if flag in _WHOLE:
            sentences.append(_WHOLE[flag])
        elif family == "exact":
            exact.append(f"the {name}")
        elif family == "no-se":
            continue
        elif family == "substitute" and right == "average":
            sentences.append(f"The average {name_of(left)} stands in where an area has none.")
        elif family == "substitute":
            borrowed.append(f"{right} stands in for {left}")
        elif family == "unused":
            sentences.append(f"The {name_of(left)} stated for {right} alone could not be used.")
        elif family in _BY_NAME:
            sentences.append(_BY_NAME[family].format(subject=subject, name=name))
        else:
            sentences.append(f"Flagged {flag}.")
    if borrowed:
        sentences.append(f"Where an area was not sampled, another is used: {listed(borrowed)}.")
    if exact:
        sentences.insert(
            0, f"The interval takes {listed(exact)} as exact, so the true uncertainty is greater."
        )
    if reasons := _reasons(flags):
        sentences.insert(0, f"Where there is no interval, it is because {reasons}.")
    return sentences


def why_no_interval(flags: Iterable[str]) -> str:
    return f"No interval: {_reasons(flags) or 'the method gives none for this figure'}."


def _reasons(flags: Iterable[str]) -> str:
    subjects = [flag.partition(":")[2] for flag in flags if flag.startswith("no-se:")]
    reasons = [_NO_INTERVAL[subject] for subject in subjects if subject in _NO_INTERVAL]
    if names := listed(f"the {name_of(s)}" for s in subjects if s not in _NO_INTERVAL):
        reasons.append(f"no error is stated for {names}")
    return ", and ".join(reasons)
