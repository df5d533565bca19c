"""The generated parts of the reference pages. `make docs` rewrites them."""

import inspect
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory

import click

import discards
from discards.api.tabular import tabular
from discards.cli import cli
from discards.store.database import Database, open_database
from discards.store.kinds import all_kinds
from discards.store.tables import FACT_TABLES, LEDGER_TABLES


def commands(
    group: click.Group = cli, path: str = "discards"
) -> Iterator[tuple[str, click.Command]]:
    for name, command in group.commands.items():
        if isinstance(command, click.Group):
            yield from commands(command, f"{path} {name}")
        else:
            yield f"{path} {name}", command


def command_reference() -> str:
    sections = []
    for name, command in commands():
        text = command.get_help(click.Context(command, info_name=name, terminal_width=96))
        text = re.sub(r"\n +--help .*|\s+Options:\s+--help .*", "", text)
        sections.append(f"\n## {name.removeprefix('discards ')}\n\n```text\n{text}\n```\n")
    return "".join(sections)


def api_reference() -> str:
    sections = []
    for name in discards.__all__:
        function = getattr(discards, name)
        if isinstance(function, type):
            continue
        signature = inspect.signature(function)
        bare = [one.replace(annotation=one.empty) for one in signature.parameters.values()]
        result = inspect.formatannotation(signature.return_annotation).replace("pathlib.", "")
        result = "DataFrame" if isinstance(function, tabular) else result.replace("_local.", "")
        text = (inspect.getdoc(function) or "").replace("``", "`")
        sections.append(
            f"\n### {name}\n\n`{name}{inspect.Signature(bare)} -> {result}`\n\n{text}\n"
        )
    return "".join(sections)


def data_dictionary() -> str:
    with TemporaryDirectory() as folder:
        discards.init(db=Path(folder) / "empty.duckdb")
        with open_database(Path(folder) / "empty.duckdb") as database:
            views = dict(
                database.table(
                    "SELECT view_name, comment FROM duckdb_views() WHERE NOT internal ORDER BY 1"
                ).rows
            )
            parts = ["\n## Schema\n", _diagram(), "\n## Views of inputs\n", _INPUT_COLUMNS]
            for kind in all_kinds().values():
                about = (
                    f"{views.pop(kind.view)} Kind `{kind.name}`; a corrected file replaces by "
                    f"{', '.join(f'`{name}`' for name in kind.slice) or 'the whole fishery'}."
                )
                names = [column.name for column in kind.stored_columns]
                parts.append(_section(database, kind.view, about, names))
            parts.append("\n## Other views\n")
            parts += [_section(database, name, about) for name, about in views.items()]
    rows = [(f"`{table.name}`", str(table.comment)) for table in LEDGER_TABLES]
    rows.append(("`stored_...`", "For each input view, every row ever loaded, with ids for codes."))
    return "".join([*parts, "\n## Tables\n", _table(["Table", "Holds"], rows)])


_INPUT_COLUMNS = """
These hold the rows in force. Each also has `fishery`, and the row's `load_id`, `file_name`, `sheet`
and `line`.
"""


def _diagram() -> str:
    links = {
        (key.column.table.name, "stored_rows" if table in FACT_TABLES.values() else table.name)
        for table in [*LEDGER_TABLES, *FACT_TABLES.values()]
        for key in table.foreign_keys
    }
    lines = [f'    {parent} ||--o{{ {child} : ""' for parent, child in sorted(links)]
    return "\n".join(["", "```mermaid", "erDiagram", *lines, "```", ""])


def _section(database: Database, view: str, about: str, only: Sequence[str] = ()) -> str:
    columns = database.table(
        """
        SELECT column_name, lower(data_type), comment FROM duckdb_columns()
        WHERE table_name = ? AND NOT internal ORDER BY column_index
        """,
        [view],
    ).rows
    rows = [(f"`{name}`", *rest) for name, *rest in columns if not only or name in only]
    return f"\n### {view}\n\n{about}\n" + _table(["Column", "Type", "Meaning"], rows)


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)
