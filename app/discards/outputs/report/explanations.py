"""A card for each cited estimate, and for as much of what they rest on as a page can hold."""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from discards.ledger.assumptions.entries import BASE
from discards.ledger.assumptions.scopes import Parents, contains, covers_year
from discards.ledger.audit.explain import Explainer, Node
from discards.ledger.runs.uncertain import is_no_se
from discards.outputs.flags import in_words, why_no_interval
from discards.outputs.names import capitalized, name_of
from discards.outputs.remedies import remedies_from
from discards.outputs.report.basis import Basis
from discards.outputs.report.blocks import Aside, Number, Text, numbers_in
from discards.outputs.report.phrasing import span, with_unit
from discards.outputs.report.result import Result

_MOST_BEHIND_LEADS, _MOST_BEHIND_OTHERS = 200, 600
"""Cards for what the page does not cite itself. A prediction rests on every year before it."""
_MOST_INPUTS = 10
_MOST_REMEDIES = 3
_LONGEST_STEP = 300


@dataclass
class Card:
    """One level of an estimate's tree. Its operands link to cards of their own."""

    result: Result
    title: str
    value: str
    steps: list[str] = field(default_factory=list)
    inputs: list[Text] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    remedies: list[str] = field(default_factory=list)


class _Trees:
    """The first level of estimates' trees. Each fetch is dear, so a short lineage comes whole."""

    def __init__(self, basis: Basis) -> None:
        self._database, self._ahead = basis.database, basis.short_lineage
        self._explainers: dict[int, Explainer] = {}

    def expect(self, estimate_ids: set[int]) -> None:
        if estimate_ids - self._explainers.keys():
            new = (estimate_ids | self._ahead.keys()) - self._explainers.keys()
            explainer = Explainer(self._database, list(new), depth=0, known=self._ahead)
            self._explainers |= dict.fromkeys(new, explainer)

    def of(self, estimate_id: int) -> Node:
        return self._explainers[estimate_id].tree(estimate_id)


def describe(basis: Basis, result: Result, *, dated: bool = True) -> str:
    has_place = result.area or result.sector
    parts = [
        capitalized(name_of(result.quantity)),
        basis.history.fishery.is_mixed and result.species,
        dated and result.year and str(result.year),
        has_place and basis.place(result.area, result.sector),
        *result.breakdown,
        result.method and f"{result.method} method",
        result.scenario != BASE and f"scenario {result.scenario}",
    ]
    return ", ".join(part for part in parts if part)


def remedies_for(basis: Basis, result: Result, flags: Iterable[str]) -> list[str]:
    """The first commands that would clear these flags of a result."""
    own = {"species": result.species, "area": result.area, "sector": result.sector}
    place, parents = {name: value for name, value in own.items() if value}, basis.snapshot.parents
    entries = [
        entry
        for entry in map(basis.history.entries.__getitem__, basis.read.assumption_ids)
        if entry.scenario in (BASE, result.scenario)
        and entry.from_estimate_id not in basis.discretion.withheld
        and covers_year(entry, result.year)
        and all(_meet(name, entry.scope.get(name, at), at, parents) for name, at in place.items())
    ]
    return remedies_from(flags, basis.history.fishery.code, entries)[:_MOST_REMEDIES]


def _meet(name: str, one: str, other: str, parents: Parents) -> bool:
    """An entry for an area holds in its subareas, and an area's total rests on theirs."""
    return any(contains({name: a}, {name: b}, parents) for a, b in ((one, other), (other, one)))


def cards_for(basis: Basis, leads: Sequence[Result], cited: Sequence[Result]) -> dict[int, Card]:
    cards: dict[int, Card] = {}
    trees = _Trees(basis)
    _add(cards, basis, trees, [*leads, *cited])
    for start, room in ((leads, _MOST_BEHIND_LEADS), (cited, _MOST_BEHIND_OTHERS)):
        level = {r.estimate_id: r for r in start if not r.is_withheld}
        seen = set(level)
        while level and room:
            behind = numbers_in(line for one in level for line in cards[one].inputs)
            level = {r.estimate_id: r for r in behind if r.estimate_id not in seen}
            seen |= level.keys()
            new = [r for r in level.values() if r.estimate_id not in cards][:room]
            room -= len(new)
            _add(cards, basis, trees, new)
            level = {one: r for one, r in level.items() if one in cards}
    return dict(sorted(cards.items()))


def _add(cards: dict[int, Card], basis: Basis, trees: _Trees, results: Iterable[Result]) -> None:
    wanted = {r.estimate_id: r for r in results if not r.is_withheld}
    # A long total is told by its largest parts, which saves fetching the lineage of them all.
    sums = {one for one, r in wanted.items() if r.is_sum or len(r.parts) > _MOST_INPUTS}
    trees.expect(wanted.keys() - sums)
    for estimate_id, result in wanted.items():
        card = cards[estimate_id] = _heading(basis, result)
        if estimate_id in sums:
            _add_parts(basis, card)
        else:
            _add_tree(basis, card, trees.of(estimate_id))


def _heading(basis: Basis, result: Result) -> Card:
    interval = f"{'95% interval ' * bool(result.limits)}{span(result)}"
    value = with_unit(result, fine=True) + f" ({interval})" * bool(interval)
    reasons = [flag for flag in result.flags if is_no_se(flag) and not interval]
    notes = [why_no_interval(reasons)] * bool(reasons) + in_words(set(result.flags) - set(reasons))
    commands = remedies_for(basis, result, reasons) if reasons else []
    return Card(result, describe(basis, result), value, notes=notes, remedies=commands)


def _add_parts(basis: Basis, card: Card) -> None:
    parts = sorted(card.result.parts, key=lambda part: -part.value)
    card.steps = [f"= the sum of {len(parts):,} estimates"]
    card.inputs = [
        [Number(part, f"{describe(basis, part)}: {with_unit(part, fine=True)}")]
        for part in parts[:_MOST_INPUTS]
    ]
    if rest := len(parts[_MOST_INPUTS:]):
        card.inputs.append([f"and {rest:,} smaller"])


def _add_tree(basis: Basis, card: Card, tree: Node) -> None:
    # Details are left out: they tell of later events, which a release's report must not.
    counts = dict.fromkeys(("estimate", "assumption", "operand", "file"), 0)
    nodes = tree.children
    if card.result.is_total and sum(node.type == "estimate" for node in nodes) > _MOST_INPUTS:
        nodes = sorted(nodes, key=lambda node: (node.type != "estimate", -abs(node.value or 0)))
    for node in nodes:
        if node.type == "formula":
            card.steps.append(textwrap.shorten(node.text, _LONGEST_STEP, placeholder=" …"))
        elif node.type in counts and (line := _line(basis, node)) not in card.inputs:
            counts[node.type] += 1
            card.inputs += [line] * (counts[node.type] <= _MOST_INPUTS)
    if rest := sum(max(count - _MOST_INPUTS, 0) for count in counts.values()):
        card.inputs.append([f"and {rest:,} more, which discards explain lists"])


def _line(basis: Basis, node: Node) -> Text:
    if node.type == "estimate":
        return [_link(basis, node)]
    if node.type == "assumption" and node.reference is not None:
        source = basis.discretion.text(basis.history.entries[node.reference].source)
        adopted = [_link(basis, child) for child in node.children if child.type == "estimate"]
        rests = [piece for link in adopted for piece in ("It rests on ", link)]
        return [node.brief, Aside(f"Assumed. Source: {source}"), *rests]
    if node.type == "file":
        hidden = f"Confidential records, load {node.reference}"
        is_hidden = node.reference in basis.discretion.loads
        return [hidden if is_hidden else basis.discretion.text(node.text)]
    return [node.text]


def _link(basis: Basis, node: Node) -> Number:
    result = basis.result(node.reference or 0)
    text = f"{describe(basis, result)}: withheld" if result.is_withheld else node.brief
    return Number(result, text.removeprefix("rests on: "))
