"""What an earlier file of assumptions stated, and its corrected version leaves out."""

import sqlalchemy as sa

from discards.grouping import grouped
from discards.ledger.assumptions.overlaps import overrides
from discards.ledger.assumptions.scopes import entry_text
from discards.ledger.loads.assumption_files import AssumptionFiles
from discards.ledger.runs.history import entry_of
from discards.store.database import Row
from discards.store.views import rate_assumptions
from discards.wording import first_few

_MOST_LISTED = 24


def left_standing(files: AssumptionFiles, *, is_replacing: bool) -> list[str]:
    """Call before the new entries are recorded. Returns a warning for each earlier file.

    That is one whose rows the load repeats; with --replace, any that states the same assumptions.
    """
    if not (is_replacing or files.repeated):
        return []
    staging, stated = files.staging, grouped(files.entries, lambda entry: entry.name)
    in_force = staging.database.rows(
        sa.select(rate_assumptions)
        .filter_by(fishery=staging.vocabulary.codes.fishery.code)
        .where(rate_assumptions.c.load_id.is_not(None))
        .order_by("assumption_id")
    )
    repeated = {entry.assumption_id for entry in files.repeated}

    def is_met(row: Row) -> bool:
        is_akin = row["name"] in stated or row["file_name"] in staging.problems.file_names
        return row["assumption_id"] in repeated or (is_replacing and is_akin)

    said = []
    for load_id, rows in grouped(in_force, lambda row: row["load_id"]).items():
        if not any(map(is_met, rows)):
            continue
        left = [
            old
            for old in map(entry_of, rows)
            if not any(overrides(new, old) for new in stated.get(old.name, ()))
        ]
        if not left:
            continue
        left.sort(key=lambda entry: entry.name not in stated)
        lines = [f"  {entry.assumption_id}: {entry_text(entry)}" for entry in left]
        said += [
            f"Warning: {'--replace' if is_replacing else 'a load'} withdraws no assumption. These "
            f"of {rows[0]['file_name']} (load {load_id}) are not in the new file, and still apply:",
            first_few(lines, _MOST_LISTED, "\n", last="\n  "),
            f"If one is a mistake: discards withdraw assumption "
            f"{left[0].assumption_id if len(left) == 1 else 'ID'} --reason TEXT",
        ]
    return said
