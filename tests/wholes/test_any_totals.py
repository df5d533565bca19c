"""True totals added to a made-up file, or rows split into parts, never change a yearly figure.

Each way of writing each kind's file is a year of one fishery.
"""

import random
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import count, product

import pytest

import discards
from batches import Stored, assume_all
from kept_open import KEPT

SEEDS = range(1)
AREAS = "area,parent\nsound,\nnorth,sound\nsouth,sound"
PLACES = {"area": ["north", "south"], "sector": ["a", "b"]}
DAYS = {"date": ["07-01", "07-02"]}
TRIPS = {"vessel": ["Auk", "Brant"], "trip": ["1", "2"]}
ANNUAL = "SELECT year, {} FROM annual_totals WHERE release IS NULL"
STORED = "SELECT year, sum({}) FROM {} GROUP BY year"


@dataclass
class Subject:
    kind: str
    labels: dict
    """Each column's values. The file has a row for each combination."""
    amounts: tuple
    figure: str
    split: tuple
    """The column that tells a row's two parts apart, and its values. They can be the same."""
    constant: dict = field(default_factory=dict)
    beside: dict = field(default_factory=dict)
    """Other kinds' header and rows, which are the same in each year."""
    assumed: dict = field(default_factory=dict)


RATE = {"mortality_rate": 0.2}
CRAB = {"handling_mortality": 0.2, "preferred_method": "lnr"}
POTS = ["vessel,trip,pot_lifts,sublegal,legal_discarded", "Auk,1,9,41,2", "Brant,1,7,33,1"]
HAULS = ["vessel,trip,haul,effort", *map(",".join, product(*TRIPS.values(), "12", "3"))]
CATCHES = ["vessel,trip,haul,weight_kg", "Auk,1,1,17", "Brant,2,2,45"]
FLEET = ["trips,effort", "900,900000"]
DEAD = ANNUAL.format("dead_count")
DEAD_WEIGHT = ANNUAL.format("dead_weight")
SUBJECTS = [
    Subject("survey-estimates", PLACES, ("released",), DEAD, ("wave", "123456"), assumed=RATE),
    Subject(
        "survey-samples",
        {"stratum": ["s", "t"], "psu": ["p", "q"], **PLACES},
        ("released", "harvest"),
        DEAD,
        ("weight", "22"),
        {"weight": 2},
        assumed=RATE,
    ),
    Subject(
        "encounters",
        PLACES | DAYS,
        ("retained", "released"),
        DEAD,
        ("size_class", ["legal", "small"]),
        assumed=RATE | {"dropoff_rate": 0.1},
    ),
    Subject(
        "fish-tickets",
        {"area": PLACES["area"], **TRIPS},
        ("pot_lifts", "retained"),
        DEAD,
        ("date", DAYS["date"]),
        beside={"pot-lifts": POTS},
        assumed=CRAB,
    ),
    Subject(
        "pot-lifts",
        TRIPS | DAYS,
        ("pot_lifts", "sublegal", "legal_discarded"),
        DEAD,
        ("pot", "12"),
        beside={"fish-tickets": ["pot_lifts,retained", "900000,5000000"]},
        assumed=CRAB,
    ),
    Subject(
        "fleet-trips",
        PLACES | DAYS,
        ("trips", "effort"),
        DEAD_WEIGHT,
        ("vessel", TRIPS["vessel"]),
        beside={"hauls": HAULS, "catches": CATCHES},
        assumed=RATE,
    ),
    Subject(
        "hauls",
        TRIPS | {"haul": ["1", "2"]},
        ("effort",),
        DEAD_WEIGHT,
        ("haul", ["{}", "{}b"]),
        beside={"catches": CATCHES, "fleet-trips": FLEET},
        assumed=RATE,
    ),
    Subject(
        "catches",
        TRIPS | {"haul": ["1", "2"]},
        ("weight_kg",),
        DEAD_WEIGHT,
        ("category", ["alive", "dead"]),
        beside={"hauls": HAULS, "fleet-trips": FLEET},
        assumed=RATE,
    ),
    # These give rates and mean weights, from the sums of their rows.
    Subject(
        "interviews",
        {"port": ["Homer", "Seward"], "sector": PLACES["sector"], **DAYS},
        ("trips", "released_circle", "released_other"),
        STORED.format("released_circle", "hook_interviews"),
        ("target", ["salmon", "bottomfish"]),
    ),
    Subject(
        "lengths",
        {"port": ["Homer", "Seward"], "sector": PLACES["sector"], **DAYS},
        ("count",),
        STORED.format("count", "fish_lengths"),
        ("boat", TRIPS["vessel"]),
        {"length_cm": 80},
    ),
    Subject(
        "crab-sizes",
        PLACES | DAYS,
        ("count",),
        STORED.format("count", "crab_sizes"),
        ("vessel", TRIPS["vessel"]),
        {"size_mm": 90},
    ),
    Subject(
        "condition-counts",
        {"condition": ["good", "poor"], **DAYS},
        ("count",),
        STORED.format("count", "condition_counts"),
        ("trip", "12"),
        {"program": "p"},
    ),
    Subject(
        "tag-releases",
        {"condition": ["good", "poor"], **DAYS},
        ("released",),
        STORED.format("released", "tag_releases"),
        ("recaptured", "00"),
        {"program": "p", "recaptured": 0},
    ),
]


def records(subject, draw):
    return [
        dict(zip(subject.labels, labels, strict=True))
        | {name: draw.randint(200, 999) for name in subject.amounts}
        | subject.constant
        for labels in product(*subject.labels.values())
    ]


def totals(subject, rows, draw, word):
    """Over one or two columns, for one or all values of the others."""
    over = draw.sample(list(subject.labels), draw.randint(1, 2))
    found = {}
    for row in rows:
        wide = row | {name: "sound" if (name, word) == ("area", "sound") else "" for name in over}
        if word != "sound":
            wide[over[0]] = word
        total = found.setdefault(
            tuple(wide[name] for name in subject.labels), wide | dict.fromkeys(subject.amounts, 0)
        )
        for name in subject.amounts:
            total[name] += row[name]
    return draw.sample(list(found.values()), draw.choice([1, len(found)]))


def parts(subject, row):
    column, values = subject.split
    for at, value in enumerate(values):
        shares = {name: (row[name] + at) // len(values) for name in subject.amounts}
        yield row | shares | {column: value.format(row.get(column))}


def writings(subject, draw):
    """Each is a list of files to load in turn. The first three may not be refused."""
    rows = records(subject, draw)
    return {
        "plain": [rows],
        "split": [[part for row in rows for part in parts(subject, row)]],
        "labelled": [rows + totals(subject, rows, draw, "Total")],
        "unlabelled": [rows + totals(subject, rows, draw, draw.choice(["", "All", "sound"]))],
        "appended": draw.sample([rows, totals(subject, rows, draw, draw.choice(["", "sound"]))], 2),
    }


def as_csv(rows):
    """Each row comes with its year."""
    names = list(dict.fromkeys(name for _, row in rows for name in row))
    lines = []
    for year, row in rows:
        date = {"date": f"{year}-{row['date']}"} if row.get("date") else {}
        lines.append([year, *((row | date).get(name, "") for name in names)])
    return "\n".join(",".join(map(str, line)) for line in [["year", *names], *lines])


def accepted(load, subject, files, years):
    """Loads each writing, and gives the years of those that were not refused."""
    waiting = {name: [[(years[name], row) for row in f] for f in files[name]] for name in files}
    sound = ["plain", "split", "labelled"]
    sound += ["appended"] * (files["appended"][0] == files["plain"][0])
    load(subject.kind, as_csv([row for name in sound for row in waiting[name].pop(0)]))
    for name in ("unlabelled", "appended"):
        try:
            for rows in waiting[name]:
                load(subject.kind, as_csv(rows))
        except discards.DiscardsError as refusal:
            assert "Nothing was loaded" in str(refusal)
            years = {other: year for other, year in years.items() if other != name}
    return years


def statements(subject, years):
    scopes = ["--sector a", "--sector b"] if subject.kind == "encounters" else [""]
    for (name, value), scope in product(subject.assumed.items(), scopes):
        yield f"{name} {value} {scope} --years {min(years)}-{max(years)}"


@pytest.fixture(scope="module", params=SEEDS)
def bay(request, shared_empty, tmp_path_factory):
    """The ledger's views, and for each kind its files and the years of those that were taken."""
    ledger = shared_empty.copy_to(tmp_path_factory.mktemp("totals"))
    path = ledger.path

    def load(kind, text):
        with KEPT.during("load"):
            file = ledger.file("file.csv", text)
            discards.load(kind, file, fishery="bay", add_codes=True, append=True, db=path)

    ledger.run("fishery add bay --species Made-up")
    ledger.run("load areas --fishery bay", ledger.file("areas.csv", AREAS))
    written, beside, stated, unused = {}, defaultdict(list), [], count(1961)
    for subject in SUBJECTS:
        files = writings(subject, random.Random(f"{subject.kind}-{request.param}"))
        years = accepted(load, subject, files, {name: next(unused) for name in files})
        written[subject.kind] = files, years
        for kind, (header, *lines) in subject.beside.items():
            beside[kind, header] += [f"{y},{line}" for y in years.values() for line in lines]
        stated += statements(subject, years.values())
    for (kind, header), lines in beside.items():
        load(kind, "\n".join([f"year,{header}", *lines]))
    assume_all(ledger, "bay", *stated)
    ledger.run("estimate")
    return Stored(ledger), written


@pytest.mark.parametrize("subject", SUBJECTS, ids=lambda subject: subject.kind)
def test_totals_and_parts_give_the_same_figure_or_a_refusal(bay, subject):
    stored, written = bay
    files, years = written[subject.kind]
    found = dict(row.values() for row in stored.view(f"({subject.figure})"))
    expected = found[years["plain"]]
    assert expected > 0
    assert [found[years[name]] for name in ("split", "labelled")] == pytest.approx([expected] * 2)
    for name in years.keys() & {"unlabelled", "appended"}:
        figure = found.get(years[name])
        if figure != pytest.approx(expected):
            gaps = f"FROM annual_gaps WHERE year = {years[name]}"
            assert figure is None, files[name]
            assert stored.ledger.sql(gaps), files[name]
