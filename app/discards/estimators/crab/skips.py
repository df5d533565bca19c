"""Saying once why several methods were skipped."""

from collections.abc import Iterator
from contextlib import contextmanager

from discards.ledger.missing import Level, Missing
from discards.ledger.runs.reader import Reader


class Skips:
    """Gathers what each missing input cost."""

    def __init__(self) -> None:
        self._lost: dict[tuple[str, str | None, Level], dict[str, None]] = {}

    @contextmanager
    def trying(self, result: str) -> Iterator[None]:
        try:
            yield
        except Missing as missing:
            cause = (missing.message, missing.remedy, missing.level)
            self._lost.setdefault(cause, {})[result] = None

    def report(self, reader: Reader) -> None:
        for (message, remedy, level), results in self._lost.items():
            reader.report(Missing(f"{message} Not estimated: {', '.join(results)}.", remedy, level))
