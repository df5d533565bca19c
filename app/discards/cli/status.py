"""status."""

from typing import Any

import click

from discards.cli.options import FISHERY, FORMAT, SCENARIO, SPECIES, YEAR, all_option
from discards.cli.printing import call, print_briefly


@click.command()
@FISHERY
@YEAR
@SPECIES
@SCENARIO
@all_option("Every cause and note, where they would not fit in 40 lines.")
@FORMAT
def status(everything: bool, format: str, **filters: Any) -> None:
    """Say what is out of date and why, and what each season lacks.

    \b
    Example:
      discards status --fishery alaska-halibut
    """
    by_cause = ("fishery", "estimator", "cause")
    folds = [
        (*by_cause, "scenario", "detail"),
        (*by_cause, "detail"),
        by_cause,
        ("fishery", "cause"),
    ]
    print_briefly(call("status", **filters), format, everything, folds, ["fishery"])
