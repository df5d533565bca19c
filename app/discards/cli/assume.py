"""assume and assumptions."""

from typing import Any

import click

import discards
from discards.cli.options import (
    ADD_CODES,
    FISHERY,
    FORMAT,
    ID,
    OWNING_FISHERY,
    SCENARIO,
    SPECIES,
    YEAR,
    F,
    where_option,
)
from discards.cli.printing import call, print_table, say

_FROM = ("fishery", "species", "area", "sector", "category", "quantity", "method", "scenario")


def _adopting(command: F) -> F:
    """The filters of ``show``, to find the estimate that an assumption adopts or rests on."""
    options = [
        click.option(
            "--from", "from_estimator", metavar="ESTIMATOR", help="Or find it: its maker,"
        ),
        *(click.option(f"--from-{name}", metavar="NAME", help=f"its {name},") for name in _FROM),
        click.option("--from-year", type=int, metavar="YEAR", help="its year,"),
        click.option("--from-release", metavar="NAME", help="a release that froze it,"),
        where_option("--from-where", "a further dimension,"),
        click.option("--from-overall", is_flag=True, help="or, of several, the least split."),
    ]
    for option in reversed(options):
        command = option(command)
    return command


# Unknown options pass through so that a negative value is refused for its range.
@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("name")
@click.argument("value", required=False)
@click.option("--from-estimate", type=ID, metavar="ID", help="The estimate it adopts or rests on.")
@_adopting
@OWNING_FISHERY
@click.option("--source", required=True, help="Where the value comes from.")
@click.option("--reason", help="Why it was chosen.")
@click.option("--se", type=float, help="The value's standard error. Without one it is exact.")
@click.option("--species", help="Only for this species. `all` lends an estimate to every one.")
@click.option("--area", help="Only for this area and its subareas.")
@click.option("--sector", help="Only for this sector.")
@click.option("--category", help="Only for this category, such as a hook type.")
@where_option("--where", "Only for this value of a further dimension.")
@click.option("--years", metavar="YEARS", help="2022, 2022-2024 or 2022-. All years if left out.")
@click.option("--scenario", metavar="NAME", default="base", help="Override in this scenario only.")
@ADD_CODES
def assume(name: str, value: str | None, from_estimate: int | None, **options: Any) -> None:
    """State an assumption and its source.

    With no value, it adopts an estimate and its uncertainty: give the estimate's id, or find it
    with the --from options, which are the filters of `discards show`. With a value as well, it
    records a judgement, such as a rate rounded up, and what that rests on.
    `discards assumptions --known` lists the names.

    \b
    Examples:
      discards assume mortality_rate 0.08 --fishery alaska-halibut \\
        --area 2C --sector charter --years 2006 --source "Staff memo, May 2008"
      discards assume mortality_rate --fishery atlantic-dolphinfish --source "Tag study" \\
        --from tag-survival --from-quantity mortality_rate --from-overall
    """
    for word in (name, value):
        if word is not None and word.startswith("--"):
            raise click.NoSuchOption(word)
    finding = {key: options.pop(key) for key in list(options) if key.startswith("from_")}
    filters = {key.removeprefix("from_"): given for key, given in finding.items() if given}
    if filters and from_estimate is not None:
        raise click.UsageError("Give --from-estimate ID or the other --from options, not both.")
    if value is None and from_estimate is None and not filters:
        raise click.UsageError("Give a VALUE, --from-estimate ID, or --from ESTIMATOR.")
    say(*call("assume", name, value, from_estimate=filters or from_estimate, **options).messages)


@click.command()
@click.argument("name", required=False)
@FISHERY
@SPECIES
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
