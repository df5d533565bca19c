"""Control fish that survived of those held or tracked, as tag-survival counts them."""

import math
from dataclasses import dataclass, field

from discards.estimators.tagging.flags import SHORT_FOLLOW_UP, UNTIMED_FATES
from discards.ledger.assumptions.declaration import Assumption, Dimension
from discards.ledger.missing import Missing
from discards.ledger.runs.reader import Reader
from discards.wording import number_text

BY_STUDY = Dimension("study", code_list="study")

INCLUDE_FATES = Assumption(
    "include_fates",
    "Whether a study's fates count in the survival of control fish.",
    type="text",
    choices=("yes", "no"),
    scope=(BY_STUDY,),
    default="yes",
)
MORTALITY_WINDOW = Assumption(
    "mortality_window_hours",
    "Deaths up to this long after release are due to capture. Unstated, every death is.",
    unit="hours",
    minimum=0,
    exclusive=True,
    scope=(BY_STUDY,),
)
SHED_IS_DEATH = Assumption(
    "shed_is_death",
    "Whether a tag shed within the mortality window counts as a death.",
    type="text",
    choices=("yes", "no"),
    scope=(BY_STUDY,),
)


@dataclass
class ControlFates:
    survived: int = 0
    followed: int = 0
    flags: set[str] = field(default_factory=set)


def read_control_fates(reader: Reader, control: str) -> ControlFates:
    fates = ControlFates()
    for (study,) in reader.strata("fates", "study", condition=control):
        if reader.require("include_fates", study=study).text == "yes":
            _add_study(reader, study, control, fates)
    return fates


def _add_study(reader: Reader, study: str, control: str, fates: ControlFates) -> None:
    stated = reader.assumption("mortality_window_hours", study=study)
    window = stated.value if stated else math.inf
    for row in reader.records("fates", study=study, condition=control):
        if not row["count"]:
            continue
        hours, outcome = row["hours"], row["outcome"]
        if hours is not None:
            earliest, latest, is_beyond = hours, hours, hours > window
        else:
            earliest = row["hours_from"] or 0
            latest = math.inf if row["hours_to"] is None else row["hours_to"]
            # The outcome came after hours_from, so it is beyond a window that ends there.
            is_beyond = earliest >= window
        is_death = not is_beyond and (
            outcome == "died" or (outcome == "shed" and _shed_is_death(reader, study))
        )
        fates.followed += row["count"]
        fates.survived += 0 if is_death else row["count"]
        if stated is None:
            continue
        if (earliest, latest) == (0, math.inf):
            fates.flags.add(UNTIMED_FATES)
        elif is_death and latest > window:
            raise Missing(
                f"Study {study} has deaths or shed tags whose time bounds span the end of the "
                f"{number_text(window)}-hour mortality window, so they may or may not count.",
                "Load their times, or end the window on a bound: "
                + reader.assume_command("mortality_window_hours", "HOURS", study=study),
            )
        elif not is_death and earliest < window:
            fates.flags.add(SHORT_FOLLOW_UP)


def _shed_is_death(reader: Reader, study: str) -> bool:
    stated = reader.assumption("shed_is_death", study=study)
    if stated is None:
        raise Missing(
            f"Study {study} has shed tags. Say whether an early one is a death (yes or no).",
            reader.assume_command("shed_is_death"),
        )
    return stated.text == "yes"
