"""Print the SQL for declared tables, as the first draft of a migration.

python migrations/draft.py ledger     the ledger's own tables
python migrations/draft.py crab       the kinds in store/kinds/crab.py, with their views
"""

import sys
import textwrap
from importlib import import_module

from sqlalchemy import Table, create_engine
from sqlalchemy.schema import CreateTable

from discards.store.kind import Kind
from discards.store.tables import FACT_TABLES, LEDGER_TABLES


def comment(target: str, text: str | None) -> str:
    quoted = (text or "").replace("'", "''")
    return f"COMMENT ON {target} IS '{quoted}';"


def table_sql(table: Table) -> str:
    create = str(CreateTable(table).compile(create_engine("duckdb://"))).strip()
    lines = [line.rstrip().replace("\t", "    ") for line in f"{create};".splitlines()]
    lines.append(comment(f"TABLE {table.name}", table.comment))
    lines += [comment(f'COLUMN {table.name}."{c.name}"', c.comment) for c in table.columns]
    return "\n".join(lines)


def view_sql(kind: Kind) -> str:
    columns = ["slices.fishery"]
    joins = ["JOIN current_slices AS slices USING (slice_id)"]
    for column in kind.stored_columns:
        if column.type == "code":
            alias = f"{column.name}_codes"
            columns.append(f'{alias}.code AS "{column.name}"')
            joins.append(f"LEFT JOIN codes AS {alias} ON {alias}.code_id = {column.stored_name}")
        else:
            columns.append(f'stored."{column.name}"')
    columns += ["slices.load_id", "slices.file_name", "stored.sheet", "stored.line"]
    return "\n".join(
        [
            f"CREATE VIEW {kind.view} AS",
            textwrap.fill(f"SELECT {', '.join(columns)}", 100, subsequent_indent="       "),
            f"FROM {kind.table} AS stored",
            "\n".join(joins) + ";",
            comment(f"VIEW {kind.view}", kind.description),
            *(
                comment(f'COLUMN {kind.view}."{c.name}"', c.description)
                for c in kind.stored_columns
            ),
        ]
    )


def draft(name: str) -> str:
    if name == "ledger":
        return "\n\n".join(table_sql(table) for table in LEDGER_TABLES)
    kinds = import_module(f"discards.store.kinds.{name}").KINDS
    return "\n\n".join(f"{table_sql(FACT_TABLES[k.name])}\n\n{view_sql(k)}" for k in kinds)


if __name__ == "__main__":
    print(draft(sys.argv[1]))
