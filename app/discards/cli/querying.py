"""sql."""

import click

from discards.cli.options import FORMAT
from discards.cli.printing import call, print_table


@click.command()
@click.argument("query")
@FORMAT
def sql(query: str, format: str) -> None:
    """Run a read-only SQL query.

    \b
    Example:
      discards sql "SELECT year, sum(dead_weight) FROM annual_discards GROUP BY 1 ORDER BY 1"
    """
    print_table(call("sql", query), format, compact=False)


COMMANDS = (sql,)
