"""The ``discards`` command. Each module here lists its commands in ``COMMANDS``.

Commands import the API when they run, so that ``--help`` needs nothing but click.
"""

import io
import os
import sys
from importlib import import_module
from pathlib import Path
from typing import Any

import click

from discards import __version__
from discards.errors import DiscardsError


class _Refusing(click.Group):
    """Turns every failure into a message and exit status 1."""

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except Exception as error:
            if os.environ.get("DISCARDS_DEBUG") and not isinstance(error, DiscardsError):
                raise
            from discards.cli.printing import say

            say(_describe(error))
            ctx.exit(1)


def _describe(error: Exception) -> str:
    if isinstance(error, DiscardsError):
        return str(error)
    if isinstance(error, OSError):
        where = f"{error.filename}: " if error.filename else ""
        return f"{where}{error.strerror or error}. Check the path, its permissions and free space."
    return (
        f"discards met a fault of its own ({type(error).__name__}: {error}). Nothing was "
        "half-stored. Set DISCARDS_DEBUG=1 and run it again for details to report."
    )


@click.group(cls=_Refusing, context_settings={"help_option_names": ["-h", "--help"]})
@click.option("--db", metavar="PATH", help="Else $DISCARDS_DB, else ./discards.duckdb.")
@click.version_option(__version__, prog_name="discards")
@click.pass_context
def cli(ctx: click.Context, db: str | None) -> None:
    """A ledger for fishery discard mortality.

    Load each season's files, state the rates you assume, and get estimates that can show what
    they were made from. Start with: discards demo
    """
    ctx.obj = db


for _file in sorted(Path(__file__).parent.glob("[a-z]*.py")):
    for _command in getattr(import_module(f"{__name__}.{_file.stem}"), "COMMANDS", ()):
        cli.add_command(_command)


def main() -> None:
    # Files made by redirection are UTF-8 whatever the locale.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    cli(prog_name="discards")
