"""release, releases, withdraw, backup and publish."""

from typing import Any

import click

import discards
from discards.cli.options import FISHERY, FORMAT, ID, YEAR
from discards.cli.printing import call, print_table, say


@click.command()
@click.argument("name")
@FISHERY
@YEAR
@click.option("--note", help="What was reported, and to whom.")
@FORMAT
def release(format: str, **options: Any) -> None:
    """Freeze the versions that were officially reported.

    Refused while any of them is out of date. Later work never changes a release.

    \b
    Example:
      discards release 2006-final --fishery alaska-halibut --note "Sent to the council"
    """
    print_table(call("release", **options), format)


@click.command()
@FORMAT
def releases(format: str) -> None:
    """List the releases.

    \b
    Example:
      discards releases
    """
    print_table(call("releases"), format)


@click.command()
@click.argument("what", type=click.Choice(["load", "assumption"]))
@click.argument("key", metavar="ID", type=ID)
@click.option("--reason", required=True, help="Why it was a mistake.")
@click.pass_obj
def withdraw(db: str | None, what: str, key: int, reason: str) -> None:
    """Take back a mistaken load or assumption.

    What it replaced is in force again, and history keeps both.

    \b
    Example:
      discards withdraw assumption 1 --reason "Entered for the wrong area"
    """
    say(*discards.withdraw(**{what: key}, reason=reason, db=db))


@click.command()
@click.option("--output", metavar="FILE", help="A new file. Else one named for the time.")
@click.pass_obj
def backup(db: str | None, output: str | None) -> None:
    """Write a consistent copy of the database, and check it.

    \b
    Example:
      discards backup --output season-end.duckdb
    """
    say(f"Wrote and checked {discards.backup(output, db=db)}.")


@click.command()
@click.option("--output", metavar="FILE", help="Else NAME.published.duckdb, beside the database.")
@click.pass_obj
def publish(db: str | None, output: str | None) -> None:
    """Swap in a read-only copy that analysts can keep open while loading goes on.

    \b
    Example:
      discards publish --output for-analysts.duckdb
    """
    target = discards.publish(output, db=db)
    say(f"Published {target}. Open it read-only; a client sees this copy when it next connects.")
