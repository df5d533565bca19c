"""Flags: the doubts that travel with a figure. Each is declared once, with its sentence.

A stored flag is a declared code, alone or followed by a colon and a subject.
"""

from collections.abc import Iterable
from functools import cache
from typing import Literal

from discards.intake.doubts import DOUBTS

Passing = Literal["always", "with-error", "never"]
"""Whether what rests on a flagged figure gets the flag: ``with-error`` only if it has an error."""

DECLARED: dict[str, "Flag"] = {}
THIN_DATA = 2.5
"""The weight of a flag that says a figure is imprecise. It follows those that say it is wrong."""
GRAVEST = 4
"""The weight of a flag that can put a total out severalfold, and so goes before any other."""
OTHER_SPECIES = "other-species"
"""The load warning that the assumption same_species settles."""

_SAME_SPECIES = (
    "discards assume same_species SPECIES --where name=OTHER --fishery {fishery} --source TEXT"
)


class Flag(str):
    """A flag's code, and what is said of it.

    ``sentence`` may hold ``{subject}``; ``{name}``, the subject in plain words; ``{left}`` and
    ``{right}``, its parts around "="; or ``{names}``, all the subjects that a figure has.
    """

    words: str
    """A few words, for a table."""
    sentence: str
    passes: Passing
    remedy: str | None
    """The command that would clear it. It may hold ``{fishery}``, ``{subject}`` and ``{left}``;
    and ``{scope}``, the option for the dimension and code that follow the "="."""
    weight: float
    """4 if the figure may be out severalfold, 3 wrong or partial, 2 its interval, 1 a remark."""
    hides_spread: bool
    """Whether it makes a standard error of 0 a sign of ignorance, so that there are no limits."""
    because: str | None = None
    """Of a flag that says there is no interval: why, as a clause."""

    def of(self, subject: object) -> str:
        return f"{self.removesuffix(':*')}:{str(subject).replace(',', ';')}"

    def is_family_of(self, code: str) -> bool:
        return code.partition(":")[0] == self

    def is_among(self, codes: Iterable[str]) -> bool:
        return any(flag_of(code) is self for code in codes)


def declare(
    code: str,
    words: str,
    sentence: str,
    *,
    passes: Passing = "always",
    remedy: str | None = None,
    weight: float | None = None,
    hides_spread: bool = False,
) -> Flag:
    if code in DECLARED:
        raise TypeError(f"The flag {code} is declared twice")
    flag = DECLARED[code] = Flag(code)
    flag.words, flag.sentence, flag.passes, flag.remedy = words, sentence, passes, remedy
    flag.weight = weight or (3 if passes == "always" else 2)
    flag.hides_spread = hides_spread
    flag_of.cache_clear()
    return flag


@cache
def flag_of(code: str) -> Flag | None:
    """The declaration of a stored flag: that of the whole code, or else of its family.

    ``family:*`` declares the forms with a subject apart from the bare one.
    """
    family = code.partition(":")[0]
    return DECLARED.get(code) or DECLARED.get(f"{family}:*") or DECLARED.get(family)


def subject_of(code: str) -> str:
    return code.partition(":")[2]


def no_interval(subject: str, reason: str, remedy: str | None = None) -> Flag:
    """Declare a reason why a figure, and all that rests on it, can have no interval."""
    sentence = f"There is no interval, because {reason}."
    code = f"no-se:{subject}" if subject else "no-se"
    flag = declare(code, "no interval", sentence, passes="never", remedy=remedy)
    flag.because = reason
    return flag


NO_SE = no_interval(
    "",
    "no error is stated for {names}",
    "discards assume {subject} VALUE --se SE --fishery {fishery} --source TEXT",
)
EXACT = declare(
    "exact",
    "{name} taken as exact",
    "The interval takes {names} as exact, so the true uncertainty is greater.",
    passes="with-error",
)
NEGATIVE = declare(
    "negative",
    "below zero",
    "A figure below zero cannot be true. It is shown as the method computes it.",
)
RESTS_ON_NEGATIVE = declare(
    "negative:*", "rests on a negative {name}", "This rests on a {name} that is below zero."
)
NEGATIVE_PART = declare(
    "negative:stratum", "a part is below zero", "The total includes a part that is below zero."
)
NONE_OBSERVED = declare(
    "none-observed",
    "none seen",
    "Where the samples had none, the estimate is zero and has no interval.",
    weight=2,
    hides_spread=True,
)
NONE_OBSERVED_IN_PART = declare(
    "none-observed:stratum",
    "none seen in a part",
    "It includes a part in which none was seen, whose error is not known.",
    weight=2,
    hides_spread=True,
)
YEAR_INCOMPLETE = declare(
    "year-incomplete",
    "year incomplete",
    "Part of the fishery has no estimate, so the figures do not cover it all.",
)
NO_FIGURE = declare(
    "no-figure",
    "leaves out {subject}",
    "The total leaves out {subject}, which has no figure. If that was fished, the total is "
    "too low.",
)
NO_SE_OLD_VERSION = no_interval(
    "old-version",
    "these estimates were made before their shared errors were recorded",
    "discards estimate --fishery {fishery}",
)
NEW_CODE = declare(
    "new-code",
    "no {left} of its own for {right}",
    "Only some years have {right}, and it does not get the {left} that another code has. If "
    "they mean the same, the figure is wrong. Either way, state the {left} for it.",
    remedy="discards assume {left} VALUE {scope} --fishery {fishery} --source TEXT",
    weight=GRAVEST,
)
DOUBTFUL = declare(
    "doubtful",
    "doubtful input: {name}",
    "A file behind this was loaded with the warning {subject}; the view load_warnings has it.",
)
for _code, _sentence in DOUBTS.items():
    declare(
        DOUBTFUL.of(_code),
        f"doubtful input: {_code.replace('-', ' ')}",
        _sentence,
        remedy=_SAME_SPECIES if _code == OTHER_SPECIES else None,
    )
