"""Table 10: mortality by wound location, weighted by how often each wound occurs."""

from discards.estimators.salmon.counts import Counted, added, draw_count, draw_weight
from discards.estimators.salmon.step_errors import Operand
from discards.estimators.salmon.steps import Row, Steps, distinct, matching
from discards.ledger.missing import Missing
from discards.ledger.runs.reader import Reader, Term

KIND = "wound-studies"


def derive(steps: Steps) -> None:
    groups = steps.groups(KIND, "study", "size_class")
    for study in distinct(groups, "study"):
        sizes = distinct(matching(groups, study=study), "size_class")
        for size in sizes:
            with steps.reader.attempt(study, size) as reader:
                rows = steps.rows(reader, KIND, study=study, size_class=size)
                _weigh(steps, reader, rows, {"study": study, "size_class": size})
        if len(sizes) > 1 and None not in sizes:
            with steps.reader.attempt(study) as reader:
                rows = steps.rows(reader, KIND, study=study)
                _weigh(steps, reader, rows, {"study": study, "size_class": None})


def _name(row: Row) -> list[object]:
    return [KIND, *(row[name] for name in ("sector", "study", "size_class", "injury"))]


def _landed(reader: Reader, row: Row) -> Counted:
    return Counted(row["landed"], draw_weight(reader, row["landed"], *_name(row), "landed"))


def _weigh(steps: Steps, reader: Reader, rows: list[Row], labels: Row) -> None:
    """``wound_mortality`` as seen, and ``projected_mortality`` with assumed rates where stated."""
    drawn = [(row["injury"], _landed(reader, row)) for row in rows]
    everyone = added(fish for _, fish in drawn)
    injuries = sorted(distinct(rows, "injury"))
    shares: list[Term] = []
    seen: list[Term | None] = []
    for injury in injuries:
        own, at = matching(rows, injury=injury), {**labels, "injury": injury}
        landed = added(fish for wound, fish in drawn if wound == injury)
        counts: dict[str, Operand] = {"landed": landed, "all_landed": everyone}
        shares.append(steps.emit(reader, "wound_share", "landed / all_landed", counts, **at))
        seen.append(None)
        if all(row["died"] is not None for row in own):
            died = (draw_count(reader, row["died"], row["landed"], *_name(row)) for row in own)
            counts = {"died": added(died), "landed": landed.value}
            seen[-1] = steps.emit(reader, "wound_mortality", "died / landed", counts, **at)

    def weighted(quantity: str, rates: list[Term | None]) -> None:
        operands: dict[str, Term] = {}
        for number, (share, rate) in enumerate(zip(shares, rates, strict=True), 1):
            if rate is None:
                scope = {"sector": steps.sector, "injury": injuries[number - 1]}
                raise Missing(
                    f"No wound_mortality is counted or assumed for {scope['injury']}.",
                    reader.assume_command("wound_mortality", **scope),
                )
            operands |= {f"share_{number}": share, f"mortality_{number}": rate}
        formula = " + ".join(f"share_{n} * mortality_{n}" for n in range(1, len(rates) + 1))
        steps.emit(reader, quantity, formula, operands, **labels)

    if None not in seen:
        weighted("wound_mortality", seen)
    assumed = [
        reader.assumption("wound_mortality", sector=steps.sector, injury=injury, **labels)
        for injury in injuries
    ]
    if any(assumed) or None in seen:
        weighted("projected_mortality", [a or s for a, s in zip(assumed, seen, strict=True)])
