"""show, history, explain and assumptions."""

from typing import TYPE_CHECKING, Any

import click

import discards
from discards.cli.options import FISHERY, FORMAT, ID, RELEASE, SCENARIO, YEAR, stratum_filters
from discards.cli.printing import call, print_table

if TYPE_CHECKING:
    from discards.store.result_table import Table

_SECTIONS = ("fishery", "estimator")


def print_estimates(table: "Table", format: str, *, dated: bool = False) -> None:
    hide = ["dimensions"] if dated else ["dimensions", "created_at"]
    at = table.columns.index("scenario")
    if all(row[at] == "base" for row in table.rows):
        hide.append("scenario")
    print_table(table, format, hide=hide, sections=_SECTIONS)


@click.command()
@click.argument("estimator", required=False)
@FISHERY
@YEAR
@stratum_filters
@click.option("--scenario", metavar="NAME", help="This scenario in place of the base.")
@click.option("--scenarios", is_flag=True, help="Every scenario, side by side.")
@click.option("--annual", is_flag=True, help="The annual_discards view: one method, safe to sum.")
@RELEASE
@FORMAT
def show(scenario: str | None, scenarios: bool, annual: bool, format: str, **filters: Any) -> None:
    """Show current estimates.

    \b
    Examples:
      discards show --fishery alaska-halibut --year 2006 --quantity dead_weight
      discards show --annual --year 2006
    """
    if annual:
        given = {name: value for name, value in filters.items() if value is not None}
        if scenario or scenarios or given.keys() & {"estimator", "category", "quantity", "method"}:
            raise click.UsageError(
                "--annual takes only --fishery, --year, --area, --sector and --release."
            )
        table = call("annual", **given)
        spread = [name for name in table.columns if name.endswith(("_lowest", "_highest"))]
        settled = all(row["estimator"] for row in table.records())
        print_table(table, format, hide=spread if settled else (), sections=["fishery"])
    elif scenarios:
        if scenario:
            raise click.UsageError("Give --scenario or --scenarios, not both.")
        from discards.outputs.comparisons import side_by_side
        from discards.outputs.terminal import as_text

        print_table(
            call("show", scenario=None, **filters),
            format,
            text=lambda table: as_text(side_by_side(table), compact=True, sections=_SECTIONS),
        )
    else:
        print_estimates(call("show", scenario=scenario or "base", **filters), format)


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
    print_estimates(call("history", **filters), format, dated=True)


@click.command()
@click.argument("estimate_id", metavar="ID", type=ID)
@click.option("--depth", type=click.IntRange(0), help="Go back this many estimates at most.")
@FORMAT
def explain(estimate_id: int, depth: int | None, format: str) -> None:
    """Show how an estimate was made: formula, assumptions, files and upstream estimates.

    \b
    Example:
      discards explain 1
    """
    from discards.outputs.terminal import as_tree

    print_table(call("explain", estimate_id, depth=depth), format, text=as_tree)


@click.command()
@click.argument("name", required=False)
@FISHERY
@YEAR
@SCENARIO
@click.option("--all", "include_past", is_flag=True, help="Overridden and withdrawn ones too.")
@click.option("--known", is_flag=True, help="List what can be assumed, with ranges and scopes.")
@FORMAT
def assumptions(name: str | None, known: bool, format: str, **filters: Any) -> None:
    """List the assumptions in force.

    \b
    Example:
      discards assumptions mortality_rate --fishery alaska-halibut --year 2006
    """
    if known:
        from discards.api.tabular import table_of
        from discards.outputs.terminal import as_paragraphs

        print_table(table_of(discards.known_assumptions)(name), format, text=as_paragraphs)
        return
    hide = ["year", "lower", "upper", "reason", "load_id", "file_name", "line"]
    hide += [] if filters["include_past"] else ["recorded_by", "recorded_at"]
    table = call("assumptions", name, **filters)
    print_table(table, format, hide=hide, sections=["fishery", "scenario", "name"])
