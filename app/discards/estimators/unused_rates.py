"""Rates that are stated for only a part of a stratum, which its figures cannot use."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from discards.estimators.flags import UNUSED
from discards.estimators.shared_assumptions import STRATA
from discards.ledger.runs.reader import Reader

Scope = Mapping[str, str]


def finer_scopes(reader: Reader, name: str, known: Collection[str]) -> list[Scope]:
    """The rate's scopes that name something besides the ``known`` dimensions."""
    return [scope for scope in reader.scopes(name) if scope.keys() - set(known)]


def unused_flags(reader: Reader, name: str, finer: Iterable[Scope], at: Scope) -> set[str]:
    """A flag for each of the ``finer`` scopes that could hold some of the stratum."""
    return {
        UNUSED.of(f"{name}={' '.join(scope.values())}")
        for scope in finer
        if all(_overlap(reader, key, at[key], scope[key]) for key in scope if key in at)
    }


def warn_of_unused(
    reader: Reader, name: str, strata: Sequence[str], also: Collection[str] = ()
) -> None:
    """``also`` are dimensions that the estimator tells apart within a stratum."""
    named = {key for scope in reader.scopes(name) for key in scope}
    if unused := sorted(named - {*strata, *also, "species"}):
        reader.warn(
            f"The {name} stated by {' and '.join(unused)} is not used, because the strata do not "
            "include that.",
            reader.assume_command(STRATA.name, ",".join([*strata, *unused])),
        )


def _overlap(reader: Reader, dimension: str, one: str, other: str) -> bool:
    if one == other or dimension != "area":
        return one == other
    return one in reader.enclosing(other) or other in reader.enclosing(one)
