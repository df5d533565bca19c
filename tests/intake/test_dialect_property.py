"""Random made-up tables, written in random dialects, are read back exactly."""

import csv
import gzip
import io
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from discards.estimators import catalog
from discards.intake.layout import Dialect
from discards.intake.staging import Reading
from discards.ledger.loads.archive import original_bytes
from discards.ledger.loads.load import load_files
from discards.store.database import open_database
from discards.store.fisheries import find_fishery

COLUMNS = ["date", "sector", "vessel", "sublegal", "discarded_lb"]
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
DATES = [
    (None, date.isoformat),
    (None, lambda d: f"{d.day}-{MONTHS[d.month - 1]}-{d:%y}"),
    (None, lambda d: str((d - date(1899, 12, 30)).days)),
    ("mdy", lambda d: f"{d.month}/{d.day}/{d.year}"),
    ("dmy", lambda d: f"{d:%d.%m.%Y}"),
]

vessels = st.text("ab0 é€\"',;|\t#\\", max_size=6).map(lambda text: f"V{text}.")
rows = st.tuples(
    st.dates(date(1990, 1, 1), date(2025, 12, 31)),
    st.sampled_from(["charter", "private"]),
    st.none() | vessels | st.just("Two\nlines"),
    st.none() | st.integers(0, 10**7),
    st.none() | st.integers(0, 10**9).map(lambda n: n / 1000),
)
dialects = st.fixed_dictionaries(
    {
        "delimiter": st.sampled_from(",;\t|"),
        "line_end": st.sampled_from(["\n", "\r\n", "\r"]),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "decimal": st.sampled_from(["point", "comma"]),
        "grouped": st.booleans(),
        "dates": st.sampled_from(DATES),
        "blank": st.sampled_from(["", "NA", "n.d."]),
        "case": st.sampled_from([str.lower, str.upper, str.title]),
        "order": st.permutations(range(len(COLUMNS))),
        "titles": st.lists(st.sampled_from(["Made up", "# a comment", ""]), max_size=2),
        "gaps": st.sets(st.integers(0, 7), max_size=2),
        "footer": st.booleans(),
        "gzip": st.booleans(),
    }
)


def written(table, dialect):
    """The file, and the line on which each row starts."""

    def number(value):
        text = f"{value:,}" if dialect["grouped"] else str(value)
        return text.translate({44: 46, 46: 44}) if dialect["decimal"] == "comma" else text

    text = io.StringIO()
    text.writelines(f"{title}\n" for title in dialect["titles"])
    writer = csv.writer(
        text, delimiter=dialect["delimiter"], quoting=dialect["quoting"], lineterminator="\n"
    )
    writer.writerow(dialect["case"](COLUMNS[at]) for at in dialect["order"])
    forms = [dialect["dates"][1], dialect["case"], str, number, number]
    lines = []
    for position, row in enumerate(table):
        text.write("\n" * (position in dialect["gaps"]))
        lines.append(text.getvalue().count("\n") + 1)
        writer.writerow(
            dialect["blank"] if row[at] is None else forms[at](row[at]) for at in dialect["order"]
        )
    text.write("Source: made up\n" * dialect["footer"])
    content = text.getvalue().replace("\n", dialect["line_end"]).encode(dialect["encoding"])
    return gzip.compress(content) if dialect["gzip"] else content, lines


@pytest.fixture
def database(intake):
    with open_database(intake.ledger.path, write=True) as opened:
        opened.sql("SET threads = 1")
        yield opened


@settings(max_examples=30)
@given(st.lists(rows, min_size=1, max_size=8), dialects)
def test_random_tables_come_back_exactly(intake, database, either_splitter, table, dialect):
    content, lines = written(table, dialect)
    reading = Reading(dialect=Dialect(dialect["decimal"], dialect["dates"][0]))
    with database.transaction(keep=False):
        fishery = find_fishery(database, "f")
        load_files(
            database, catalog(), fishery, "pot-lifts", [intake.path(content)], reading=reading
        )
        stored = database.sql(f"SELECT line, {', '.join(COLUMNS)} FROM observer_pot_lifts").all()
        [load] = database.sql("FROM load_history WHERE kind = 'pot-lifts'").mappings().all()
        assert b"".join(original_bytes(database, load["sha256"])) == content
    assert sorted(map(tuple, stored)) == [
        (line, *row) for line, row in zip(lines, table, strict=True)
    ]
    assert load["rows_read"] == len(table) + sum(map(bool, dialect["titles"])) + dialect["footer"]
