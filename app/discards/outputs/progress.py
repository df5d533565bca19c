"""A progress bar for long loads, on terminals only."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar(steps: int, wanted: bool) -> Iterator[Callable[[str], None]]:
    """Yields the function to call as each step begins."""
    if not wanted or not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    from discards.outputs.terminal import printable

    label = TextColumn("{task.description}", markup=False)
    columns = SpinnerColumn("line"), label, BarColumn(), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task("Starting", total=steps + 1)
        yield lambda name: bar.update(task, description=printable(name), advance=1, refresh=True)
