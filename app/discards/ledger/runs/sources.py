"""Independent sources of error, and how far each moves a number.

A term holds one deviation for each unit of its source (a trip, a PSU, a draw), scaled so that
their squares sum to a variance. Terms of one source add unit by unit, which gives covariances.
"""

import hashlib
import math
import struct
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    import numpy as np

Reach = tuple[float, float]
"""Standard errors from a value down to its lower limit, and up to its upper."""

_ONE = struct.pack("<d", 1.0)
_JOINT = "joint "


@dataclass(eq=False, slots=True)
class Source:
    name: str
    """Sources of one name err together, in the units that they share."""
    label: str
    units: bytes | None = None
    """From ``unit_keys``. None where the units are numbered, as draws are."""
    degrees: float | None = None
    """Degrees of freedom of a sample, which gives it Student's limits on the log scale."""
    sample: str | None = None
    """The stages of one sample have one name here, and share their degrees of freedom."""
    source_id: int | None = None

    @property
    def is_joint(self) -> bool:
        return self.name.startswith(_JOINT)


@dataclass(eq=False, slots=True)
class Term:
    source: Source
    deviations: bytes = _ONE
    """Little-endian doubles. Empty if no unit moves the number."""
    variance: float = 1.0
    reach: Reach | None = None
    term_id: int | None = None


Terms = Mapping[Term, float]
"""An error: each term, times a factor."""


class Part(NamedTuple):
    """What one independent source adds to an error."""

    variance: float
    terms: list[tuple[Term, float]]
    contributions: list[float]
    """Each term's covariance with their sum. These add up to ``variance``."""


def unit_keys(units: Iterable[object]) -> bytes:
    """Eight bytes for each unit's name, the same in every run. No name can be read back."""
    return b"".join(hashlib.blake2b(repr(u).encode(), digest_size=8).digest() for u in units)


def stored_term(source: Source, deviations: bytes, reach: Reach | None, term_id: int) -> Term:
    numbers = struct.unpack(f"<{len(deviations) // 8}d", deviations)
    return Term(source, deviations, math.hypot(*numbers) ** 2, reach, term_id)


def terms_of(source: Source, deviations: "np.ndarray[Any, Any]") -> list[Term]:
    """A term for each row of a matrix that has a column for each unit."""
    rows = deviations.astype("<f8", order="C", copy=False)
    if source.units is not None and len(source.units) != 8 * rows.shape[1]:
        raise TypeError(f"{source.label} needs one deviation for each of its units")
    variances = (rows * rows).sum(axis=1).tolist()
    cells, width = rows.tobytes(), 8 * rows.shape[1]
    return [
        Term(source, cells[at * width : (at + 1) * width] if variance else b"", variance)
        for at, variance in enumerate(variances)
    ]


def parts_of(terms: Terms) -> list[Part]:
    by_name: dict[str, list[tuple[Term, float]]] = {}
    for pair in terms.items():
        if pair[1] and pair[0].variance:
            by_name.setdefault(pair[0].source.name, []).append(pair)
    parts = []
    for pairs in by_name.values():
        if len(pairs) == 1:
            [(term, factor)] = pairs
            variance = factor * factor * term.variance
            parts.append(Part(variance, pairs, [variance]))
        else:
            parts.append(_added(pairs))
    return parts


def _added(pairs: list[tuple[Term, float]]) -> Part:
    if all(term.deviations == _ONE and term.source.units is None for term, _ in pairs):
        factor = math.fsum(factor for _, factor in pairs)
        return Part(factor * factor, pairs, [own * factor for _, own in pairs])
    import numpy as np

    lengths = np.array([len(term.deviations) // 8 for term, _ in pairs])
    units = b"".join(
        term.source.units or np.arange(length, dtype="<i8").tobytes()
        for (term, _), length in zip(pairs, lengths.tolist(), strict=True)
    )
    places = _places(units)
    deviations = np.frombuffer(b"".join([term.deviations for term, _ in pairs]), "<f8")
    deviations = deviations * np.repeat([factor for _, factor in pairs], lengths)
    total = np.bincount(places, deviations)
    shares = np.add.reduceat(deviations * total[places], np.cumsum(lengths) - lengths)
    return Part(float(np.square(total).sum()), pairs, shares.tolist())


@lru_cache(8)
def _places(units: bytes) -> "np.ndarray[Any, Any]":
    """Each unit's place among the distinct ones. One species' total has the units of the next."""
    import numpy as np

    return np.unique(np.frombuffer(units, "<i8"), return_inverse=True)[1]


def joint_terms(one: Terms, other: Terms) -> dict[Term, float]:
    """What Goodman's (1960) exact variance of a product adds to the first-order terms."""
    ones, others = parts_of(one), parts_of(other)
    shared = {_name(part) for part in ones} & {_name(part) for part in others}
    joint = {}
    for left, left_label, left_se in _directions(ones, shared):
        for right, right_label, right_se in _directions(others, shared):
            if set(left).isdisjoint(right):
                name = _JOINT + " ".join(sorted([*left, *right]))
                joint[Term(Source(name, f"{left_label} with {right_label}"))] = left_se * right_se
    return joint


def _name(part: Part) -> str:
    return part.terms[0][0].source.name


def _directions(parts: Sequence[Part], but: set[str]) -> list[tuple[list[str], str, float]]:
    """Each part as a signed standard error along a named direction, whatever its scale."""
    found = []
    for part in parts:
        if _name(part) in but or not part.variance:
            continue
        first, scale = part.terms[0]
        if all(term.deviations == _ONE for term, _ in part.terms):
            scale, shape = math.fsum(factor for _, factor in part.terms), b""
        else:
            shape = b"".join(
                (t.source.units or b"") + t.deviations + b"%.9e" % (f / scale)
                for t, f in part.terms
            )
        if first.source.is_joint:
            names = first.source.name.removeprefix(_JOINT).split()
        else:
            names = [hashlib.blake2b(_name(part).encode() + shape, digest_size=8).hexdigest()]
        found.append((names, first.source.label, math.copysign(math.sqrt(part.variance), scale)))
    return found
