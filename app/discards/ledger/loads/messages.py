"""What a load tells the user: what it refused, stored, replaced and left alone."""

import json
from collections.abc import Iterable, Sequence

from discards.intake.doubts import UNUSUAL
from discards.intake.problems import listed
from discards.intake.staged_file import StagedFile
from discards.intake.staging import Staging
from discards.ledger.loads.slices import Mode, Slicing, slice_text
from discards.store.database import Row
from discards.wording import counted, first_few, spans

_SLICES_NAMED = 24


def refusal(staging: Staging, problems_file: str | None) -> str:
    paragraphs = staging.problems.report("error")
    remedy = f"Correct the file{'s' * (len(staging.files) > 1)}"
    if staging.problems.has("unknown-code"):
        remedy += ", or accept new codes with --add-codes"
    closing = f"Nothing was loaded. {remedy}."
    if staging.problems.has("no-species") and not staging.has_rows:
        # The file may be sound, and its message has given the remedy.
        closing = "Nothing was loaded."
    if staging.problems.has("other-species") and staging.problems.has("repeated-key"):
        closing += " If it has several species, choose the fishery's with --species NAME."
    if problems_file:
        closing += f" {problems_file} lists every problem."
    elif staging.problems.errors > 4:
        closing += " --problems FILE lists every problem."
    return "\n".join([*paragraphs, closing])


def conflicts(slicing: Slicing, mode: Mode) -> str | None:
    """The refusal, if slices clash and the user has not said what to do."""
    names = slicing.staging.problems.file_names
    shared = [
        f"{slice_text(one.values)}: in {names[one.earlier_file]} and {names[one.file]}"
        for one in slicing.arrivals
        if one.earlier_file is not None
    ]
    if shared and mode != "append":
        return _listing(
            "Two files hold the same slice:",
            shared,
            "Nothing was loaded. If they are parts of it, keep both with --append. To replace "
            "what is stored, load the first with --replace and then the others with --append.",
        )
    differing = [
        one for one in slicing.arrivals if one.action == "replace" and not one.is_unopposed
    ]
    if differing and mode is None:
        return _listing(
            f"This would change {counted(len(differing), 'slice')} of {slicing.kind.name} "
            "already stored:",
            [
                f"{slice_text(one.values)}: {_stored(one.meets)} stored; "
                f"{one.row_count:,} in {names[one.file]}"
                for one in differing
            ],
            "Nothing was loaded. Give --replace if the new rows take the place of the stored ones, "
            "or --append if they add to them.",
        )
    return None


def file_summary(file: StagedFile, stored: int, load_id: int | None, dry_run: bool) -> list[str]:
    layout = f" (layout {file.layout.name})" if file.layout.name else ""
    outcome = f"Load {load_id}." if load_id else "" if stored else "Nothing is new."
    lines = [
        f"{file.source.name}{layout}: {counted(stored + file.aside.total, 'row')} read, "
        f"{stored:,} {'to store' if dry_run else 'stored'}, {file.aside.total:,} set aside. "
        f"{outcome}".strip()
    ]
    lines += [
        f"  Set aside: {count:,} {reason}{_where(file, reason)}."
        for reason, count in file.aside.counts.items()
    ]
    return lines + [f"  {remark}" for remark in file.remarks]


def replacements(slicing: Slicing, dry_run: bool) -> list[str]:
    """What was removed, and which slices of the older files stay in force."""
    replaced = [one for one in slicing.arrivals if one.action == "replace"]
    if not replaced:
        return []
    messages = [
        _listing(
            "Would replace:" if dry_run else "Replaced (the old rows stay stored):",
            [
                f"{slice_text(one.values)}: {_stored(one.meets)}, by {one.row_count:,}"
                for one in replaced
            ],
        )
    ]
    older = {row["load_id"]: row["file_name"] for one in replaced for row in one.meets}
    years = {one.values.get("year") for one in replaced}
    for load_id, name in older.items():
        kept = [row for row in slicing.kept if row["load_id"] == load_id]
        left = [slice_text(json.loads(row["slice_key"])) for row in kept if row["year"] in years]
        if others := [row["year"] for row in kept if row["year"] not in years]:
            dated = spans(filter(None, others))
            left.append(f"{counted(len(others), 'slice')} of {dated or 'no year'}")
        heading = f"Still in force from {name} (load {load_id}):"
        messages.append(_listing(heading, left) if left else f"{heading} nothing.")
    return messages


def how_to_confirm(staging: Staging, mode: Mode) -> list[str]:
    if not (codes := sorted(staging.problems.codes().intersection(UNUSUAL))):
        return []
    # By itself, an appended file would take the place of the rows that it was added to.
    what = "the earlier rows and these in one file" if mode == "append" else "the same file again"
    return [
        f"If the rows are right, load {what} with --replace and a --note that says why. That "
        f"clears {', '.join(codes)}."
    ]


def code_changes(staging: Staging, more: Iterable[tuple[str, str]] = ()) -> list[str]:
    new = {name: list(codes.values()) for name, codes in staging.vocabulary.new.items()}
    for dimension, code in more:
        new.setdefault(dimension, []).append(code)
    return [
        *(
            f"New {name.replace('_', ' ')} code{'s' * (len(codes) > 1)}: {listed(codes)}"
            for name, codes in new.items()
        ),
        *(
            f'"{code}" is a new code, and much like "{old}". Check that it is no misspelling.'
            for code, old in staging.vocabulary.alike.items()
        ),
        *(
            f'The {dimension} "{text}" was read as "{code}".'
            for (dimension, text), code in staging.vocabulary.respelled.items()
        ),
    ]


def _where(file: StagedFile, reason: str) -> str:
    """Lines on several sheets are too many to read; the view load_set_aside has them."""
    if len(file.sheets) > 1:
        return ""
    return f" (line{'s' * (file.aside.counts[reason] > 1)} {file.aside.lines(reason)})"


def _stored(slices: Sequence[Row]) -> str:
    files = ", ".join(
        dict.fromkeys(f"{row['file_name']} (load {row['load_id']})" for row in slices)
    )
    return f"{counted(sum(row['row_count'] for row in slices), 'row')} of {files}"


def _listing(heading: str, entries: Sequence[str], closing: str | None = None) -> str:
    named = first_few([f"  {entry}" for entry in entries], _SLICES_NAMED, "\n", last="\n  ")
    return "\n".join(filter(None, [heading, named, closing]))
