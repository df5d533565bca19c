"""Random loads, replacements, withdrawals, assumptions, estimates and releases, on made-up data."""

import tempfile
from itertools import chain
from pathlib import Path

from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

FIGURES = """
    SELECT estimator, method, year, area, sector, category, quantity, value, se, lower, upper, flags
    FROM current_estimates ORDER BY ALL
"""
HEADERS = {
    "survey-estimates": "year,area,sector,harvest,released",
    "interviews": "year,port,sector,released_circle,released_other",
}
PLACES = {"survey-estimates": ("north", "south"), "interviews": ("Cove", "Point")}
years = st.sampled_from([2020, 2021])
counts = st.sampled_from([10, 20, 30])


class RandomHistory(RuleBasedStateMachine):
    """Keeps its own account of what is in force, from which a new database can be built."""

    def __init__(self, start, folder, rebuilt):
        super().__init__()
        self.start, self.folder = start, folder
        self.ledger = self.new_ledger()
        self.loads = {}  # id: (kind, whether it replaced, {slice: rows})
        self.unmet = []  # (slice, a load that was replaced there, one appended meanwhile)
        self.assumptions = {}  # id: the command that stated it
        self.stored, self.releases = [], {}
        self.rebuilt = rebuilt  # the figures of a new database, by its rows and assumptions

    def new_ledger(self):
        return self.start.copy_to(Path(tempfile.mkdtemp(dir=self.folder)))

    def load(self, ledger, kind, rows, option=""):
        file = ledger.file("made-up.csv", "\n".join([HEADERS[kind], *rows]))
        ledger.run(f"load {kind} --fishery perch --add-codes {option}", file)

    def in_force(self, kind):
        slices = {}
        for loaded, replaces, parts in self.loads.values():
            for key, rows in parts.items() if loaded == kind else ():
                slices[key] = rows if replaces else slices.get(key, []) + rows
        return slices

    def interview_loads(self, key, without=None):
        """The loads that have the slice, and those of them that are in force."""
        having, in_force = [], []
        for load_id, (kind, replaces, parts) in self.loads.items():
            if kind == "interviews" and key in parts and load_id != without:
                having.append(load_id)
                in_force = [load_id] if replaces else [*in_force, load_id]
        return set(having), set(in_force)

    @initialize()
    def begin(self):
        self.assume("mortality_rate", 0.1, "", "")
        for kind in HEADERS:
            self.replace(kind, {(2020, 0): 10, (2020, 1): 20})
        self.estimate()

    @rule(
        kind=st.sampled_from(list(HEADERS)),
        figures=st.dictionaries(st.tuples(years, st.integers(0, 1)), counts, min_size=1),
    )
    def replace(self, kind, figures):
        parts = {
            (year, place): [f"{year},{PLACES[kind][place]},boat,5,{count}"]
            for (year, place), count in figures.items()
        }
        new = {key: rows for key, rows in parts.items() if self.in_force(kind).get(key) != rows}
        self.load(self.ledger, kind, [row for [row] in parts.values()], "--replace")
        if new:
            self.loads[self.ledger.value("SELECT max(load_id) FROM loads")] = (kind, True, new)

    @rule(year=years)
    def append(self, year):
        row = f"{year},Cove,boat,{self.ledger.value('SELECT count(*) + 100 FROM loads')},3"
        self.load(self.ledger, "interviews", [row], "--append")
        load_id = self.ledger.value("SELECT max(load_id) FROM loads")
        having, in_force = self.interview_loads((year, 0))
        self.unmet += [((year, 0), old, load_id) for old in having - in_force]
        self.loads[load_id] = ("interviews", False, {(year, 0): [row]})

    @rule(
        name=st.sampled_from(["mortality_rate", "weight_ratio", "harvest_mean_weight"]),
        value=st.sampled_from([0.1, 0.2, 0.5]),
        scope=st.sampled_from(["", "--area lake", "--area north", "--scenario high"]),
        years=st.sampled_from(["", "--years 2020", "--years 2021-"]),
    )
    def assume(self, name, value, scope, years):
        command = f"assume {name} {value} {scope} {years} --fishery perch --source made-up"
        if "Recorded" in self.ledger.run(command).stderr:
            key = self.ledger.value("SELECT max(assumption_id) FROM assumptions")
            self.assumptions[key] = command

    @precondition(lambda self: self.loads and self.assumptions)
    @rule(what=st.sampled_from(["load", "assumption"]), data=st.data())
    def withdraw(self, what, data):
        standing = self.loads if what == "load" else self.assumptions
        key = data.draw(st.sampled_from(list(standing)))
        is_refused = what == "load" and any(
            {*pair} <= self.interview_loads(part, without=key)[1] for part, *pair in self.unmet
        )
        self.ledger.run(f"withdraw {what} {key} --reason mistaken", status=int(is_refused))
        if not is_refused:
            del standing[key]

    @rule()
    def estimate(self):
        self.ledger.run("estimate")
        assert self.ledger.rows("status") == []

    @rule()
    def release(self):
        name = f"release-{len(self.releases)}"
        can = self.ledger.rows("show") and not self.ledger.rows("status --scenario base")
        self.ledger.run(f"release {name}", status=0 if can else 1)
        if can:
            self.releases[name] = self.ledger.rows("show")

    @invariant()
    def nothing_stored_has_changed(self):
        stored = self.ledger.sql("FROM estimate_history ORDER BY estimate_id")
        assert stored[: len(self.stored)] == self.stored
        self.stored = stored

    def teardown(self):
        """Nothing is ever taken out of the ledger, so one look at the end covers every step."""
        for name, rows in self.releases.items():
            assert self.ledger.rows(f"show --release {name}") == rows
        self.ledger.run("verify")

    @invariant()
    def up_to_date_results_are_those_of_a_new_database(self):
        files = [tuple(chain(*self.in_force(kind).values())) for kind in HEADERS]
        if (inputs := (*files, *self.assumptions.values())) not in self.rebuilt:
            fresh = self.new_ledger()
            for kind, rows in zip(HEADERS, files, strict=True):
                if rows:
                    self.load(fresh, kind, rows[::-1])
            for command in self.assumptions.values():
                fresh.run(command)
            fresh.run("estimate --scenario base")
            self.rebuilt[inputs] = fresh.sql(FIGURES)
        stale = {(r["estimator"], r["year"]) for r in self.ledger.rows("status --scenario base")}
        ours, theirs = (
            [row for row in figures if (row["estimator"], row["year"]) not in stale]
            for figures in (self.ledger.sql(FIGURES), self.rebuilt[inputs])
        )
        assert ours == theirs


def test_any_history_keeps_its_versions_and_ends_where_its_current_inputs_lead(empty):
    empty.run("fishery add perch --species Perch")
    for kind, rows in {
        "areas": "area,parent\nlake,\nnorth,lake\nsouth,lake",
        "ports": "port,area\nCove,north\nPoint,south",
        "assumptions": "name,value,category,source\n"
        "hook_mortality,0.03,circle,made-up\nhook_mortality,0.1,other,made-up",
    }.items():
        empty.run(f"load {kind} --fishery perch", empty.file(f"{kind}.csv", rows))
    rebuilt = {}
    run_state_machine_as_test(
        lambda: RandomHistory(empty, empty.folder, rebuilt),
        settings=settings(max_examples=2, stateful_step_count=10, phases=[Phase.generate]),
    )
