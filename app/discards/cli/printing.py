"""Results go to standard output, messages to standard error."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import click

if TYPE_CHECKING:
    from discards.store.result_table import Table


def say(*messages: str) -> None:
    from discards.outputs.terminal import printable

    for message in messages:
        click.echo(printable(message), err=True)


def call(name: str, /, *args: Any, **kwargs: Any) -> "Table":
    """The rows of the public function with this name, for the database that --db names."""
    import discards
    from discards.api.tabular import table_of

    return table_of(getattr(discards, name))(*args, db=click.get_current_context().obj, **kwargs)


def print_table(
    table: "Table",
    format: str,
    *,
    hide: Sequence[str] = (),
    sections: Sequence[str] = (),
    compact: bool = True,
    text: "Callable[[Table], str] | None" = None,
) -> None:
    """Print the rows and then the messages, and exit 1 if they report a failure.

    CSV and JSON have every column. The other arguments shape the table for people; ``text``
    replaces it.
    """
    from discards.outputs import terminal

    if format != "table":
        click.echo((terminal.as_csv if format == "csv" else terminal.as_json)(table), nl=False)
    elif text is not None:
        click.echo(text(table), nl=False)
    elif table.rows or not compact:
        shown = table
        if hide:
            shown = table.of([name for name in table.columns if name not in hide], table.records())
        click.echo(terminal.as_text(shown, compact=compact, sections=sections), nl=False)
    elif not table.messages:
        say("Nothing to list.")
    say(*table.messages)
    if table.failed:
        click.get_current_context().exit(1)
