"""Flags in words, from their declarations; and those that the outputs add themselves."""

from collections.abc import Iterable

from discards.estimators import declared_flags
from discards.estimators.sport.flags import PART_OF_YEAR, PART_YEAR
from discards.ledger.assumptions.scopes import scope_options
from discards.ledger.runs.flags import Flag, declare, flag_of, subject_of
from discards.ledger.runs.uncertain import is_no_se
from discards.outputs.names import listed, name_of

WITHHELD = declare(
    "withheld",
    "withheld",
    "It rests on fewer than three vessels, or would reveal a figure that does.",
)
UNCHECKED = declare(
    "unchecked:vessels",
    "vessels not checked",
    "The records name no vessel, so they are taken to cover three or more, or to be public.",
    weight=1,
)
DIPS_BELOW_ZERO = declare(
    "lower-limit-negative",
    "interval reaches below zero",
    "Where an interval reaches below zero, the data cannot rule out zero.",
    passes="never",
)
PASSED_OVER = declare(
    "passed-over",
    "leaves out {subject}",
    "The total leaves out the figure for {subject}, because the preferred estimator is taken to "
    "count the same fish. If it does not, the total is too low.",
)
FEWER_MONTHS = declare(
    "part-year:fewer-months",
    "fewer months than the year before",
    "The fleet's records cover fewer months than the year before, so this may be only part of "
    "the year.",
)
_MOST_ALIKE = 4


def declaration(code: str) -> Flag | None:
    declared_flags()
    return flag_of(code)


def gravest_first(codes: Iterable[str]) -> list[str]:
    """Without repeats. One that this release does not know could mean anything, so it leads."""
    return sorted(set(codes), key=lambda code: (-getattr(declaration(code), "weight", 5), code))


def in_words(codes: Iterable[str]) -> list[str]:
    """A sentence for each flag, the gravest first. Flags of one family may share one."""
    return _filled(codes, "sentence", "Flagged {}.")


def in_brief(codes: Iterable[str]) -> list[str]:
    """A few words for each flag, the gravest first."""
    return _filled(codes, "words", "{}")


def why_no_interval(codes: Iterable[str]) -> str:
    reasons = ", and ".join(_filled(filter(is_no_se, codes), "because", "{}"))
    return f"No interval: {reasons or 'the method gives none for this figure'}."


def remedies(codes: Iterable[str], fishery: str) -> list[str]:
    """The commands that would clear these flags."""
    found = []
    for code in gravest_first(codes):
        if (flag := declaration(code)) and flag.remedy:
            left, _, right = (subject := subject_of(code)).partition("=")
            dimension, _, value = right.partition(" ")
            # A stored flag has semicolons for commas.
            [scope] = scope_options({dimension: value.replace(";", ",")})
            found.append(
                flag.remedy.format(fishery=fishery, subject=subject, left=left, scope=scope)
            )
    return list(dict.fromkeys(found))


def _filled(codes: Iterable[str], text: str, unknown: str) -> list[str]:
    flags = {code: declaration(code) for code in gravest_first(codes)}
    if PART_OF_YEAR in flags.values():
        # The flag that says which part says that too.
        flags.pop(PART_YEAR, None)
    names: dict[Flag | None, list[str]] = {}
    for code, flag in flags.items():
        names.setdefault(flag, []).append(f"the {_plain(subject_of(code))}")
    all_names = {flag: listed(own) for flag, own in names.items()}
    told: dict[Flag | None, dict[str, None]] = {}
    for code, flag in flags.items():
        subject = subject_of(code)
        left, _, right = subject.partition("=")
        fields = {"subject": subject, "name": _plain(subject), "names": all_names[flag]}
        fields |= {"left": name_of(left), "right": right}
        template = flag and (getattr(flag, text) or flag.sentence)
        filled = template.format_map(fields) if template else unknown.format(code)
        told.setdefault(flag, {})[filled] = None
    lines = []
    for own in map(list, told.values()):
        if len(own) > _MOST_ALIKE + 1:
            own[_MOST_ALIKE - 1 :] = [
                f"{own[_MOST_ALIKE - 1]} (And {len(own) - _MOST_ALIKE:,} alike.)"
            ]
        lines += own
    return list(dict.fromkeys(lines))


def _plain(subject: str) -> str:
    return name_of(subject).replace("-", " ")
