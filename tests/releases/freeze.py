"""Keep this release's database and public names, for later releases to be tested against.

python tests/releases/freeze.py
"""

import inspect
import json
import lzma
import os
import runpy
import tempfile
from pathlib import Path

import discards

HERE = Path(__file__).parent


def public_names(db):
    """Every command, flag, function, argument, view column, kind column and assumption."""
    commands = runpy.run_path(str(HERE.parents[1] / "docs" / "generate.py"))["commands"]()
    names = {f"command {name}": [o for p in one.params for o in p.opts] for name, one in commands}
    for name in discards.__all__:
        if not isinstance(function := getattr(discards, name), type):
            names[f"function {name}"] = list(inspect.signature(function).parameters)
    views = discards.sql(
        """
        SELECT view_name, list(column_name ORDER BY column_index) FROM duckdb_views() AS views
        JOIN duckdb_columns() ON table_name = view_name WHERE NOT views.internal
        GROUP BY 1 ORDER BY 1
        """,
        db=db,
    )
    names |= {f"view {view}": columns for view, columns in views.itertuples(index=False)}
    for kind in discards.kinds()["kind"]:
        names[f"kind {kind}"] = list(discards.kinds(kind)["column"])
    names["estimators"] = list(discards.known_estimators()["estimator"])
    names["assumptions"] = list(discards.known_assumptions()["name"])
    names["queries"] = list(discards.queries().iloc[:, 0])
    return names


def build(db):
    """The demo, and a made-up history: a release, a correction, an adoption and a withdrawal."""
    halibut = {"fishery": "alaska-halibut", "db": db}
    discards.demo(db=db)
    discards.release("first", note="Made up", **halibut)
    correction = HERE.parents[1] / "docs" / "examples" / "made-up-correction.csv"
    discards.load("survey-estimates", correction, replace=True, **halibut)
    rate = discards.show("hook-rate", area="2C", sector="charter", db=db)["estimate_id"].item()
    stratum = {"area": "2C", "sector": "charter", "years": 2006, "source": "Made up", **halibut}
    discards.assume("mortality_rate", from_estimate=rate, **stratum)
    mistake = discards.assume("weight_ratio", 0.9, **stratum)["assumption_id"].item()
    discards.estimate(db=db)
    discards.withdraw(assumption=mistake, reason="Made up", db=db)
    discards.estimate(db=db)


if __name__ == "__main__":
    os.environ["DISCARDS_USER"] = "fixture"
    with tempfile.TemporaryDirectory() as folder:
        db = Path(folder) / "discards.duckdb"
        build(db)
        (HERE / f"{discards.__version__}.duckdb.xz").write_bytes(lzma.compress(db.read_bytes()))
        lines = [
            f"{json.dumps(key)}: {json.dumps(value)}" for key, value in public_names(db).items()
        ]
        text = "{\n" + ",\n".join(lines) + "\n}\n"
        (HERE / f"{discards.__version__}.json").write_text(text, encoding="utf-8")
