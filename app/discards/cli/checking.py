"""status, diff, verify, sensitivity and dependents."""

from typing import Any

import click

from discards.cli.options import FISHERY, FORMAT, ID, SCENARIO, YEAR, stratum_filters
from discards.cli.printing import call, print_table


def _name_or_id(ctx: click.Context, option: click.Parameter, text: str | None) -> str | int | None:
    return int(text) if text and text.isdecimal() else text


@click.command()
@FISHERY
@YEAR
@SCENARIO
@FORMAT
def status(format: str, **filters: Any) -> None:
    """Say what is out of date and why, and what each season lacks.

    \b
    Example:
      discards status --fishery alaska-halibut
    """
    print_table(call("status", **filters), format, sections=["fishery"])


@click.command()
@click.argument("estimator", required=False)
@FISHERY
@YEAR
@stratum_filters
@click.option("--scenario", metavar="NAME", default="base", help="Versions of this scenario.")
@click.option("--versions", nargs=2, type=ID, metavar="OLD NEW", help="These two versions.")
@click.option("--scenarios", nargs=2, metavar="OLD NEW", help="Two scenarios' current versions.")
@click.option("--releases", nargs=2, metavar="OLD NEW", help="Two releases.")
@click.option("--release", metavar="NAME", help="This release against the current estimates.")
@FORMAT
def diff(release: str | None, format: str, **options: Any) -> None:
    """Show what moved between two versions, and how much is due to each input.

    By default it compares the last two versions of everything that has two.

    \b
    Examples:
      discards diff release-mortality --year 2006 --quantity dead_weight
      discards diff tag-survival --scenarios base model-3 --quantity mortality_rate
    """
    from discards.outputs.comparisons import as_changes

    if sum(map(bool, [release, *map(options.get, ["versions", "scenarios", "releases"])])) > 1:
        raise click.UsageError("Give one of --versions, --scenarios, --releases and --release.")
    if release:
        options["releases"] = (release, "current")
    print_table(call("diff", **options), format, text=as_changes)


@click.command()
@FISHERY
@FORMAT
def verify(fishery: str | None, format: str) -> None:
    """Recompute every version, and check all that is stored against its digests.

    Exits 1 if anything was changed behind the ledger's back.

    \b
    Example:
      discards verify
    """
    print_table(call("verify", fishery=fishery), format)


@click.command()
@click.argument("estimate_id", metavar="ID", type=ID)
@click.option("--assumption", metavar="NAME|ID", callback=_name_or_id, help="Vary only this one.")
@click.option("--values", metavar="A,B,...", help="The values that --assumption takes.")
@click.option("--percent", type=float, help="Vary by plus and minus this much.  [default: 10]")
@FORMAT
def sensitivity(values: str | None, percent: float | None, format: str, **options: Any) -> None:
    """Rank the effects of assumptions on an estimate. Nothing is stored.

    \b
    Examples:
      discards sensitivity 1 --percent 20
      discards sensitivity 1 --assumption hook_mortality --values 0.02,0.05
    """
    if values is not None and (percent is not None or options["assumption"] is None):
        raise click.UsageError("--values goes with --assumption, and without --percent.")
    options |= {} if percent is None else {"percent": percent}
    listed = None if values is None else values.split(",")
    print_table(call("sensitivity", values=listed, **options), format)


@click.command()
@click.option("--assumption", metavar="NAME|ID", callback=_name_or_id, help="An assumption.")
@click.option("--file", metavar="NAME|SHA256", help="A loaded file.")
@click.option("--load", type=ID, metavar="ID", help="One load.")
@FISHERY
@FORMAT
def dependents(fishery: str | None, format: str, **inputs: Any) -> None:
    """List the estimates and releases that rest on an assumption or a file.

    \b
    Example:
      discards dependents --assumption hook_mortality
    """
    if sum(given is not None for given in inputs.values()) != 1:
        raise click.UsageError("Give one of --assumption, --file and --load.")
    table = call("dependents", fishery=fishery, **inputs)
    print_table(table, format, sections=["fishery", "estimator"])
