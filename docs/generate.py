"""The generated parts of the reference pages. `make docs` rewrites them."""

import inspect
import re
from collections.abc import Iterable, Iterator, Sequence
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import click

import discards
from discards.api.tabular import tabular
from discards.cli import cli
from discards.estimators import declared_flags
from discards.ledger.runs.flags import Flag
from discards.store.database import Database, open_database
from discards.store.kinds import all_kinds
from discards.store.tables import FACT_TABLES, LEDGER_TABLES

_FLAG_MODULES = {
    "Any estimator": "ledger.runs.flags estimators.flags estimators.wholes",
    "Sport": "estimators.sport.flags",
    "Crab": "estimators.crab.flags",
    "Observed fleets": "estimators.fleet.flags",
    "Tagging and holding studies": "estimators.tagging.flags",
    "Salmon": "estimators.salmon.flags",
    "Exports and reports": "outputs.flags",
}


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


def flag_reference() -> str:
    import_module("discards.outputs.flags")
    left = set(declared_flags().values())
    sections = []
    for heading, modules in _FLAG_MODULES.items():
        found = [vars(import_module(f"discards.{name}")).values() for name in modules.split()]
        own = left & {flag for names in found for flag in names if isinstance(flag, Flag)}
        sections.append(f"\n## {heading}\n{_flag_rows(own)}")
        left -= own
    about = "Each is on the figures that read the row, or the file, that the warning was about."
    return "".join([*sections, f"\n## Warnings at load\n\n{about}\n{_flag_rows(left)}"])


def _flag_rows(flags: Iterable[Flag]) -> str:
    fields = dict.fromkeys(("subject", "name", "names"), "NAME")
    fields |= {"left": "A", "right": "B", "fishery": "CODE", "scope": "--where DIMENSION=NEW"}
    rows = []
    for flag in sorted(flags):
        code = flag.removesuffix(":*")
        if flag.sentence.format_map(fields) != flag.sentence:
            code += ":A=B" if "{left}" in flag.sentence or "{right}" in flag.sentence else ":NAME"
        remedy = f" To clear it: `{flag.remedy}`" if flag.remedy else ""
        rows.append((f"`{code}`", (flag.sentence + remedy).format_map(fields)))
    return _table(["Flag", "Meaning"], rows)


def data_dictionary() -> str:
    with TemporaryDirectory() as folder:
        discards.init(db=Path(folder) / "empty.duckdb")
        with open_database(Path(folder) / "empty.duckdb") as database:
            listed = "SELECT view_name, comment FROM duckdb_views() WHERE NOT internal ORDER BY 1"
            views = {row.view_name: row.comment for row in database.sql(listed).all()}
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
    columns = database.sql(
        """
        SELECT column_name, lower(data_type), comment FROM duckdb_columns()
        WHERE table_name = ? AND NOT internal ORDER BY column_index
        """,
        [view],
    ).all()
    rows = [(f"`{name}`", *rest) for name, *rest in columns if not only or name in only]
    return f"\n### {view}\n\n{about}\n" + _table(["Column", "Type", "Meaning"], rows)


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)
