"""The tree behind an estimate."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, field

from discards.errors import DiscardsError
from discards.ledger.assumptions.scopes import entry_text, scope_text
from discards.ledger.audit.lineage import Lineage, identity
from discards.ledger.runs.formula import typeset
from discards.ledger.runs.history import entry_of
from discards.store.database import Database, Row
from discards.wording import counted, dimensions_text, number_text, spans


@dataclass
class Node:
    """``type`` says what the line is, such as estimate, formula, assumption, file or absent."""

    type: str
    text: str
    children: list["Node"] = field(default_factory=list)
    value: float | None = None
    reference: int | None = None
    """The id of the estimate, assumption or load."""
    brief: str = ""
    """An estimate's or an assumption's text without its id."""


class Explainer:
    """Builds the trees of some estimates, no more than ``depth`` estimates back."""

    def __init__(
        self,
        database: Database,
        estimate_ids: list[int],
        depth: int | None = None,
        *,
        brief: bool = False,
        known: Mapping[int, Row] | None = None,
    ) -> None:
        self.lineage = Lineage(database, estimate_ids, depth, brief, known)
        self._depth = depth

    def tree(self, estimate_id: int) -> Node:
        if estimate_id not in self.lineage.estimates:
            raise DiscardsError(f"There is no estimate {estimate_id}. `discards show` gives ids.")
        return _Tree(self.lineage, self._depth).estimate(estimate_id, None, 0)


class _Tree:
    """Each estimate is worked through once; a repeat points back to it."""

    def __init__(self, source: Lineage, depth: int | None) -> None:
        self.source, self.depth = source, depth
        self.shown: set[int] = set()
        self.described: set[tuple[str, int]] = set()

    def estimate(self, estimate_id: int, role: str | None, level: int) -> Node:
        row = self.source.estimates[estimate_id]
        brief = _headline(row, role)
        made_by = " ".join(filter(None, [row["estimator"], row["method"]]))
        text = f"{brief}, estimate {estimate_id} of {made_by} version {row['version']}"
        node = Node("estimate", text, [], row["value"], estimate_id, brief)
        if estimate_id in self.shown:
            node.text += ", worked through above"
            return node
        if self.depth is not None and level > self.depth:
            return node
        self.shown.add(estimate_id)
        parts = self.source.parts[estimate_id]
        operands = [part for part in parts if part["part"] == "operand"]
        node.children += _details(row, level == 0 or role == "rests on")
        if estimate_id in self.source.left_out:
            number, rest = self.source.left_out[estimate_id]
            text = (
                f"= the largest parts, below, and {number:,} more that add {number_text(rest, 9)}"
            )
            node.children.append(Node("formula", f"{text}; --all lists them"))
        else:
            node.children += _formula(row, {part["name"]: part["value"] for part in operands})
        # What an operand from the same version already accounts for is shown there.
        below = {
            identity(inner)
            for part in operands
            if part["upstream_id"] is not None and (self.depth is None or level < self.depth)
            for inner in self.source.parts[part["upstream_id"]]
            if inner["part"] != "operand"
        }
        listed = {("assumption", part["assumption_id"]) for part in operands}
        listed |= {("estimate", part["upstream_id"]) for part in operands}
        unset = []
        for part in parts:
            is_operand = part["part"] == "operand"
            name = part["name"] if is_operand else None
            target = (part["part"], part["assumption_id"] or part["upstream_id"])
            if not is_operand and (identity(part) in below or (target[1] and target in listed)):
                continue
            listed.add(target)
            if part["upstream_id"] is not None:
                node.children.append(self.estimate(part["upstream_id"], name, level + 1))
            elif part["assumption_id"] is not None:
                node.children.append(self.assumption(part["assumption_id"], name, level))
            elif is_operand:
                if name != row["formula"]:
                    text = f"{name} = {number_text(part['value'], 9)}"
                    node.children.append(Node("operand", text, value=part["value"]))
            elif part["load_id"] is not None:
                node.children.append(self.file(part))
            elif part["default_value"] is not None:
                text = f"{part['name']} = {part['default_value']}, the default"
                if Node("assumption", text) not in node.children:
                    node.children.append(Node("assumption", text))
            elif part["name"] not in ("areas", "ports"):
                unset.append(_absent(part))
        if unset:
            text = "looked for, and not there: " + "; ".join(dict.fromkeys(unset))
            node.children.append(Node("absent", text))
        return node

    def assumption(self, assumption_id: int, role: str | None, level: int) -> Node:
        row = self.source.assumptions[assumption_id]
        brief = entry_text(entry_of(row))
        if role not in (None, row["name"]):
            brief = f"{role}: {brief}"
        text = f"{brief}, assumption {assumption_id}"
        node = Node("assumption", text, [], row["value"], assumption_id, brief)
        if not self.first_mention("assumption", assumption_id):
            return node
        details = [f"source: {row['source']}"]
        if row["reason"]:
            details.append(f"reason: {row['reason']}")
        if row["se"] is not None:
            details.append(f"SE {number_text(row['se'])}")
        if row["withdrawn_at"]:
            details.append(f"since withdrawn: {row['withdrawal_reason']}")
        node.children += [Node("detail", detail) for detail in details]
        if row["from_estimate_id"] is not None:
            basis = self.estimate(row["from_estimate_id"], "rests on", level + 1)
            node.children.append(basis)
        return node

    def file(self, part: Row) -> Node:
        load = self.source.loads[part["load_id"]]
        lines = f"line{'s' * (not part['lines'].isdigit())} {part['lines']}"
        where = _filter_text(json.loads(part["request"]))
        text = (
            f"{load['file_name']}: {counted(part['row_count'], 'row')} of {part['name']}"
            f"{f' ({where})' if where else ''}, {lines}"
        )
        node = Node("file", text, reference=part["load_id"])
        if self.first_mention("load", part["load_id"]):
            details = [
                f"SHA-256 {load['sha256']}",
                f"load {load['load_id']}, by {load['recorded_by']} "
                f"on {load['recorded_at']:%Y-%m-%d}"
                + (f": {load['note']}" if load["note"] else ""),
            ]
            if load["withdrawn_at"]:
                details.append(f"since withdrawn: {load['withdrawal_reason']}")
            node.children += [Node("detail", detail) for detail in details]
        return node

    def first_mention(self, what: str, key: int) -> bool:
        is_first = (what, key) not in self.described
        self.described.add((what, key))
        return is_first


def _headline(row: Row, role: str | None) -> str:
    species = row["species"] if row["is_mixed"] else None
    stratum = [row["year"], species, row["area"], row["sector"], row["category"]]
    stratum.append(dimensions_text(row["dimensions"], row["category"]))
    unit = "" if row["unit"] in ("proportion", "ratio") else f" {row['unit']}"
    text = f"{row['quantity']} = {number_text(row['value'], 9)}{unit}"
    if any(stratum):
        text += f" ({' '.join(str(part) for part in stratum if part)})"
    if role not in (None, row["quantity"]):
        text = f"{role}: {text}"
    return text


def _details(row: Row, is_start: bool) -> list[Node]:
    lines = []
    if is_start:
        made = f"made {row['created_at']:%Y-%m-%d %H:%M %Z}"
        lines.append(f"{row['fishery']}, scenario {row['scenario']}, {made}")
    if not row["is_current"] and is_start:
        lines.append("no longer the current version")
    spread = []
    if row["se"] is not None:
        spread.append(f"SE {number_text(row['se'])}")
    if row["lower"] is not None and row["upper"] is not None:
        spread.append(f"95% limits {number_text(row['lower'])} to {number_text(row['upper'])}")
    if row["flags"]:
        spread.append(f"flags: {row['flags']}")
    if spread:
        lines.append("; ".join(spread))
    return [Node("detail", line) for line in lines]


def _formula(row: Row, operands: dict[str, float]) -> list[Node]:
    if not row["is_arithmetic"]:
        return [Node("formula", f"= {row['formula']}")]
    if row["formula"] in operands:
        return []
    steps = [typeset(row["formula"]), typeset(row["formula"], operands)]
    return [Node("formula", f"= {step}") for step in steps]


def _filter_text(terms: Row) -> str:
    parts = [spans(terms["years"])] if terms.get("years") else []
    for name, wanted in terms["where"].items():
        options = wanted if isinstance(wanted, list) else [wanted]
        parts.append(f"{name} {' or '.join('blank' if o is None else str(o) for o in options)}")
    parts += [f"with {name}" for name in terms.get("present", ())]
    return ", ".join(parts)


def _absent(part: Row) -> str:
    terms = json.loads(part["request"])
    if part["part"] == "assumption":
        where = scope_text(terms["scope"]) if terms["scope"] else ""
    else:
        where = _filter_text(terms)
    return f"{part['name']} ({where})" if where else str(part["name"])
