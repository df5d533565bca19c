"""The flags that a salmon estimate takes over from those it is made of."""

from collections.abc import Mapping

from discards.ledger.reader import Term
from discards.ledger.records import Estimate


def cautions(operands: Mapping[str, Term]) -> set[str]:
    """All but the notes on standard errors, which each estimate makes for itself."""
    return {
        "negative-step" if flag == "negative" else flag
        for term in operands.values()
        if isinstance(term, Estimate)
        for flag in term.flags
        if not flag.startswith(("no-se:", "exact:"))
    }
