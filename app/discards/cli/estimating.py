"""assume, estimate and estimators."""

from typing import Any

import click

import discards
from discards.cli.options import ADD_CODES, FISHERY, FORMAT, ID, OWNING_FISHERY, SCENARIO, YEAR
from discards.cli.printing import call, print_table, say


# Unknown options pass through so that a negative value is refused for its range.
@click.command(context_settings={"ignore_unknown_options": True})
@click.argument("name")
@click.argument("value", required=False)
@click.option("--from-estimate", type=ID, metavar="ID", help="The estimate it adopts or rests on.")
@OWNING_FISHERY
@click.option("--source", required=True, help="Where the value comes from.")
@click.option("--reason", help="Why it was chosen.")
@click.option("--se", type=float, help="The value's standard error. Without one it is exact.")
@click.option("--area", help="Only for this area and its subareas.")
@click.option("--sector", help="Only for this sector.")
@click.option("--category", help="Only for this category, such as a hook type.")
@click.option("--where", multiple=True, metavar="DIMENSION=VALUE", help="Narrow it further.")
@click.option("--years", metavar="YEARS", help="2022, 2022-2024 or 2022-. All years if left out.")
@click.option("--scenario", metavar="NAME", default="base", help="Override in this scenario only.")
@ADD_CODES
def assume(name: str, value: str | None, where: tuple[str, ...], **options: Any) -> None:
    """State an assumption and its source.

    --from-estimate alone adopts an estimate with its uncertainty. With a value as well, it
    records a judgement, such as a rate rounded up, and what that rests on.
    `discards assumptions --known` lists the names.

    \b
    Example:
      discards assume mortality_rate 0.08 --fishery alaska-halibut \\
        --area 2C --sector charter --years 2006 --source "Staff memo, May 2008"
    """
    for word in (name, value):
        if word is not None and word.startswith("--"):
            raise click.NoSuchOption(word)
    if value is None and options["from_estimate"] is None:
        raise click.UsageError("Give a VALUE, or --from-estimate ID.")
    from discards.ledger.statements import parse_where

    say(*call("assume", name, value, where=parse_where(list(where)), **options).messages)


@click.command()
@click.argument("estimator", required=False)
@FISHERY
@YEAR
@SCENARIO
@FORMAT
def estimate(estimator: str | None, format: str, **filters: Any) -> None:
    """Run all that the data allow, and say what was skipped and why.

    Only what is out of date runs, upstream estimators first, in every scenario.

    \b
    Example:
      discards estimate --fishery alaska-halibut
    """
    print_table(call("estimate", estimator, **filters), format)


@click.command()
@FORMAT
def estimators(format: str) -> None:
    """List the estimators and what each needs.

    \b
    Example:
      discards estimators
    """
    from discards.api.tabular import table_of
    from discards.outputs.terminal import as_paragraphs

    print_table(table_of(discards.known_estimators)(), format, text=as_paragraphs)
