"""How a new assumption meets those in force: what it repeats, overrides, hides or crosses."""

from collections.abc import Sequence
from dataclasses import replace

from discards.ledger.assumptions.entries import BASE, Assumed
from discards.ledger.assumptions.scopes import Parents, contains, entry_text

_MOST_LISTED = 8
_WARNING = "Warning:"


def already_in_force(entry: Assumed, standing: Sequence[Assumed]) -> Assumed | None:
    """The same statement, word for word, if no newer one overrides it in any year."""
    for other in reversed(standing):
        if _rivals(entry, other) and (other.scenario, other.scope) == (entry.scenario, entry.scope):
            return other if replace(other, assumption_id=None, flags=()) == entry else None
    return None


def how_it_meets(
    entry: Assumed,
    standing: Sequence[Assumed],
    parents: Parents,
    earlier: Sequence[tuple[str, Assumed]] = (),
) -> list[str]:
    """What a new entry overrides, what will hide it, and what it may conflict with.

    ``earlier`` holds the entries before it in the same load, each with its place. A file is meant
    to hold a rule and its exceptions, so these draw only the warnings.
    """
    places = {id(other): place for place, other in earlier}
    standing = [*standing, *(other for _, other in earlier)]
    groups: dict[str, list[Assumed]] = {}
    rivals = [other for other in standing if _rivals(entry, other)]
    for at, other in enumerate(rivals):
        if any(overrides(newer, other) for newer in rivals[at + 1 :]):
            continue
        if other.scenario == entry.scenario:
            heading = _within_scenario(entry, other, parents)
        elif entry.scenario == BASE and not _is_replaced(entry, other, rivals[at + 1 :], rivals):
            heading = _beneath_scenario(entry, other, parents)
        elif other.scenario == BASE and not _is_replaced(other, entry, [], rivals):
            heading = _over_base(entry, other, parents)
        else:
            heading = None
        if heading and (id(other) not in places or heading.startswith(_WARNING)):
            groups.setdefault(heading, []).append(other)
    messages = []
    for heading, others in groups.items():
        lines = [
            f"  {places.get(id(other), other.assumption_id)}: {entry_text(other)}"
            for other in others[:_MOST_LISTED]
        ]
        if (more := len(others) - _MOST_LISTED) > 0:
            lines.append(f"  and {more} more; `discards assumptions` lists them.")
        messages.append("\n".join([heading, *lines]))
    return messages


def _within_scenario(entry: Assumed, other: Assumed, parents: Parents) -> str | None:
    if other.scope == entry.scope:
        # An exception for some years is easily lost when the general rule is stated again.
        if overrides(entry, other) and _years(other) != _years(entry):
            return (
                "Warning: it overrides these, which were stated for fewer years. "
                "To keep one, state it again:"
            )
        return "In the years they share, it overrides:"
    if contains(entry.scope, other.scope, parents):
        return "These are narrower, so they hide it where they apply:"
    if not contains(other.scope, entry.scope, parents) and _overlap(entry, other, parents):
        return (
            "These overlap it, and neither scope contains the other. A stratum that falls in "
            "both is an error until it has an entry of its own:"
        )
    return None


def _over_base(entry: Assumed, other: Assumed, parents: Parents) -> str | None:
    if not _hides(entry, other, parents):
        return None
    return (
        f"Warning: in scenario {entry.scenario} it hides these more specific entries of the base. "
        f"To keep one, state it again with --scenario {entry.scenario}:"
    )


def _beneath_scenario(entry: Assumed, other: Assumed, parents: Parents) -> str | None:
    if not _hides(other, entry, parents):
        return None
    return "Warning: these are broader, but each hides it in its own scenario:"


def _hides(of_scenario: Assumed, of_base: Assumed, parents: Parents) -> bool:
    """Whether the scenario's entry wipes out a distinction of scope or year in the base's."""
    is_as_narrow = contains(of_base.scope, of_scenario.scope, parents)
    is_as_short = _is_within_years(of_scenario, of_base)
    return not (is_as_narrow and is_as_short) and _overlap(of_scenario, of_base, parents)


def _is_replaced(
    of_base: Assumed, broad: Assumed, newer: Sequence[Assumed], rivals: Sequence[Assumed]
) -> bool:
    """Whether the scenario has an entry of its own for that very scope, which ``broad`` spares.

    ``newer`` are the rivals that were stated after ``broad``.
    """
    own = [*newer, *(one for one in rivals if one.scope != broad.scope)]
    return any(
        one.scenario == broad.scenario and overrides(replace(one, scenario=BASE), of_base)
        for one in own
    )


def _years(entry: Assumed) -> tuple[int, int]:
    return entry.first_year or 0, entry.last_year or 9999


def _rivals(one: Assumed, other: Assumed) -> bool:
    (first, last), (other_first, other_last) = _years(one), _years(other)
    return one.name == other.name and first <= other_last and other_first <= last


def overrides(newer: Assumed, older: Assumed) -> bool:
    same = (newer.scenario, newer.scope) == (older.scenario, older.scope)
    return same and _is_within_years(older, newer)


def _is_within_years(one: Assumed, other: Assumed) -> bool:
    (first, last), (other_first, other_last) = _years(one), _years(other)
    return other_first <= first and last <= other_last


def _overlap(one: Assumed, other: Assumed, parents: Parents) -> bool:
    return all(
        contains({name: one.scope[name]}, other.scope, parents)
        or contains({name: other.scope[name]}, one.scope, parents)
        for name in one.scope.keys() & other.scope.keys()
    )
