"""The ``discards`` command.

Commands import the API when they run, so that ``--help`` needs nothing but click.
"""

import atexit
import gc
import io
import logging
import os
import sys
from typing import Any

import click

from discards.cli import (
    assume,
    backup,
    demo,
    dependents,
    diff,
    estimate,
    explain,
    export,
    fishery,
    init,
    load,
    release,
    report,
    selective_grid,
    sensitivity,
    show,
    sql,
    status,
    total,
    verify,
    withdraw,
)
from discards.cli.printing import say
from discards.errors import DiscardsError
from discards.interrupts import Watch, watching
from discards.version import VERSION

TOPICS: dict[str, list[click.Command]] = {
    "Set up": [demo.demo, init.init, fishery.fishery, init.upgrade],
    "Load": [load.load, load.loads, load.kinds, load.template, load.original],
    "Assume and estimate": [
        assume.assume,
        assume.assumptions,
        estimate.estimate,
        estimate.estimators,
        selective_grid.selective_grid,
    ],
    "Read and hand in": [
        show.show,
        show.history,
        total.total,
        sql.sql,
        export.export,
        report.report,
    ],
    "Answer for a number": [
        explain.explain,
        status.status,
        diff.diff,
        verify.verify,
        sensitivity.sensitivity,
        dependents.dependents,
    ],
    "Keep": [
        release.release,
        release.releases,
        withdraw.withdraw,
        backup.backup,
        backup.restore,
        backup.publish,
    ],
}


INTERRUPTED_AFTER_STORING = 130


class _Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        say(record.getMessage())


class _Main(click.Group):
    is_the_program = False
    """True if the process ends with the command."""

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        for topic, commands in TOPICS.items():
            with formatter.section(topic):
                formatter.write_dl([(f"{c.name:14}", c.get_short_help_str(100)) for c in commands])

    def invoke(self, ctx: click.Context) -> Any:
        """Turns every failure into a message and an exit status."""
        watch, notices = Watch(), _Notices()
        logging.getLogger("discards.store").addHandler(notices)
        try:
            with watching(until_exit=self.is_the_program) as watch:
                return super().invoke(ctx)
        except KeyboardInterrupt:
            if not watch.stored:
                say("Interrupted. Nothing was stored.")
                ctx.exit(1)
            say("Interrupted, but this had already been done:", *dict.fromkeys(watch.stored))
            ctx.exit(INTERRUPTED_AFTER_STORING)
        except (click.ClickException, click.exceptions.Exit, click.Abort, BrokenPipeError):
            raise
        except Exception as error:
            if os.environ.get("DISCARDS_DEBUG") and not isinstance(error, DiscardsError):
                raise
            say(_describe(error))
            ctx.exit(1)
        finally:
            logging.getLogger("discards.store").removeHandler(notices)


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


@click.group(cls=_Main, context_settings={"help_option_names": ["-h", "--help"]})
@click.option("--db", metavar="PATH", help="Else $DISCARDS_DB, else ./discards.duckdb.")
@click.version_option(VERSION, prog_name="discards")
@click.pass_context
def cli(ctx: click.Context, db: str | None) -> None:
    """A ledger for fishery discard mortality.

    Load each season's files, state the rates you assume, and get estimates that can show what
    they were made from. Start with: discards demo
    """
    ctx.obj = db


for _commands in TOPICS.values():
    for _command in _commands:
        cli.add_command(_command)


def main() -> None:
    # A command is short. Looking for cycles among its imports, as they load and again as it
    # exits, would take a tenth of its time.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # The matrices are small, and on a busy machine OpenBLAS's threads wait on each other.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Files made by redirection are UTF-8 whatever the locale.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    cli.is_the_program = True
    # Click would take any argument for a pattern, and rewrite %NAME% even in a source's text.
    cli(prog_name="discards", windows_expand_args=False)
