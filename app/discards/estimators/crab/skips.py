"""Saying once why several methods were skipped, and passing cautions downstream."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from discards.ledger.reader import Reader
from discards.ledger.records import Estimate, Level, Missing

_ABOUT_ERRORS = ("no-se:", "exact:", "no-fpc", "se-omits:")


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
            with reader.attempt():
                raise Missing(f"{message} Not estimated: {', '.join(results)}.", remedy, level)


def cautions(terms: Iterable[object]) -> set[str]:
    """The flags of these estimates that bear on their values, and not only on their errors."""
    return {
        f"negative:{term.quantity}" if flag == "negative" else flag
        for term in terms
        if isinstance(term, Estimate)
        for flag in term.flags
        if not flag.startswith(_ABOUT_ERRORS)
    }
