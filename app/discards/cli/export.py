"""export."""

from typing import Any

import click

from discards.cli.options import FISHERY, RELEASE, YEAR
from discards.cli.printing import call, say


@click.command()
@click.option(
    "--output", metavar="FILE", required=True, help="Ends in .csv, .json, .parquet or .xlsx."
)
@click.option(
    "--table",
    type=click.Choice(["estimates", "assumptions", "sources", "assessment", "notes"]),
    help="Else all five in a workbook, and the estimates in any other file.",
)
@click.option(
    "--quantity",
    type=click.Choice(["dead_weight", "dead_count", "released"]),
    help="For the assessment table. Else dead_weight, or dead_count in a fishery without weights.",
)
@FISHERY
@YEAR
@click.option("--scenario", metavar="NAME", default="base", help="This scenario, not the base.")
@RELEASE
@click.option("--public", is_flag=True, help="Withhold what rests on fewer than three vessels.")
def export(**options: Any) -> None:
    """Write estimates, or a stock assessment's table, to a file.

    The assessment table has one value and CV for each year and fleet, and is safe to sum.

    \b
    Example:
      discards export --output halibut.xlsx --fishery alaska-halibut
      discards export --output removals.csv --table assessment --public
    """
    say(*call("export", **options).messages)
