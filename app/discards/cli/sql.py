"""sql."""

import click

from discards.cli.options import FORMAT
from discards.cli.printing import call, print_table


@click.command()
@click.argument("text", metavar="[QUERY]", required=False)
@click.option("--query", "name", metavar="NAME", help="Run a query of the library.")
@click.option(
    "--where", multiple=True, metavar="COLUMN=VALUE", help="With --query: only these rows."
)
@click.option("--list", "listing", is_flag=True, help="List the library. CSV and JSON add the SQL.")
@FORMAT
def sql(
    text: str | None, name: str | None, where: tuple[str, ...], listing: bool, format: str
) -> None:
    """Run a read-only SQL query, your own or one from the library.

    \b
    Example:
      discards sql "SELECT fishery, year, dead_weight FROM annual_totals WHERE release IS NULL"
      discards sql --query discards-by-year --where fishery=alaska-halibut
    """
    if [text is not None, name is not None, listing].count(True) != 1:
        raise click.UsageError("Give one of: a QUERY in quotes, --query NAME, or --list.")
    wanted = {column: value or None for column, _, value in (w.partition("=") for w in where)}
    if where and (name is None or len(wanted) < len(where) or not all("=" in w for w in where)):
        raise click.UsageError("--where goes with --query, as COLUMN=VALUE, once for a column.")
    if listing:
        print_table(call("queries"), format, hide=["sql"])
    else:
        table = call("sql", text) if name is None else call("query", name, wanted)
        print_table(table, format, compact=False)
