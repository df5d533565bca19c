"""show and history."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import click

from discards.cli.options import (
    FISHERY,
    FORMAT,
    RELEASE,
    SCENARIO,
    YEAR,
    all_option,
    stratum_filters,
)
from discards.cli.printing import call, implied, on_terminal, print_table

if TYPE_CHECKING:
    from discards.store.result_table import Table

_SECTIONS = ("fishery", "estimator")


def print_estimates(table: "Table", format: str, *, keep: Sequence[str] = ()) -> None:
    if format != "table" or not table.rows:
        print_table(table, format)
        return
    from discards.outputs.figure_tables import estimates_text
    from discards.outputs.remedies import remedies_in
    from discards.outputs.terminal import further_text

    hide = ["dimensions", "created_at", *implied(table)]
    rows = table.records()
    if all(row.get("scenario") == "base" for row in rows):
        hide.append("scenario")
    hide = [name for name in hide if name not in keep]
    if "flags" in table.columns:
        table.messages += remedies_in(table)
    if on_terminal():
        print_table(table, format, text=lambda table: estimates_text(table, hide, _SECTIONS))
        return
    shown = table.of([*table.columns, "where"], [r | {"where": further_text(r)} for r in rows])
    shown.messages = table.messages
    print_table(shown, format, hide=hide, sections=_SECTIONS)


@click.command()
@click.argument("estimator", required=False)
@FISHERY
@YEAR
@stratum_filters
@click.option("--scenario", metavar="NAME", help="This scenario in place of the base.")
@click.option("--scenarios", is_flag=True, help="Every scenario, side by side.")
@click.option("--annual", is_flag=True, help="The annual_discards view: one method, safe to sum.")
@RELEASE
@all_option("Every estimate, where a terminal would get the yearly totals.")
@FORMAT
def show(scenarios: bool, annual: bool, everything: bool, format: str, **filters: Any) -> None:
    """Show current estimates.

    On a terminal, figures are rounded and flags are in words, and with no filter it gives the
    latest yearly totals. A pipe or a file gets every row, digit and code.

    \b
    Examples:
      discards show --fishery alaska-halibut --year 2006 --quantity dead_weight
      discards show --annual --year 2006
    """
    given = {name: value for name, value in filters.items() if value is not None}
    if annual:
        if scenarios or given.keys() - {"fishery", "year", "species", "area", "sector", "release"}:
            raise click.UsageError(
                "--annual takes only --fishery, --year, --area, --sector, --species and --release."
            )
        _print_annual(call("annual", **given), format)
    elif scenarios:
        if "scenario" in given:
            raise click.UsageError("Give --scenario or --scenarios, not both.")
        from discards.outputs.figure_tables import scenarios_text

        table = call("show", scenario=None, **given)
        print_table(
            table,
            format,
            text=lambda table: scenarios_text(table, implied(table), every_unit=not on_terminal()),
        )
    elif not given and not everything and format == "table" and on_terminal():
        from discards.api.show import overview
        from discards.outputs.figure_tables import years_text

        totals = overview(click.get_current_context().obj)
        print_table(totals, format, text=lambda table: years_text(table, 30))
    else:
        print_estimates(call("show", **given), format)


def _print_annual(table: "Table", format: str) -> None:
    from discards.outputs.figure_tables import annual_text
    from discards.outputs.remedies import remedies_in

    if format == "table":
        table.messages += remedies_in(table)
    if on_terminal():
        print_table(table, format, text=lambda table: annual_text(table, implied(table)))
        return
    spread = [name for name in table.columns if name.endswith(("_lowest", "_highest"))]
    settled = all(row["estimator"] for row in table.records())
    print_table(table, format, hide=["is_complete", *spread * settled], sections=["fishery"])


@click.command()
@click.argument("estimator", required=False)
@FISHERY
@YEAR
@stratum_filters
@SCENARIO
@FORMAT
def history(format: str, **filters: Any) -> None:
    """Show every version of some estimates.

    \b
    Example:
      discards history --year 2006 --area 2C --sector charter --quantity dead_weight
    """
    print_estimates(call("history", **filters), format, keep=["created_at"])
