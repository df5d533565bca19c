"""The publications' results, from nothing."""

from discards.api.histories import histories
from discards.api.init import init
from discards.api.show import estimates_in
from discards.api.tabular import tabular
from discards.estimators import catalog
from discards.ledger.audit.update import bring_up_to_date
from discards.ledger.loads.seeds import manifests, plant_seeds
from discards.outputs.listing import Listing
from discards.store.database import DatabasePath, open_database
from discards.store.result_table import Table


@tabular
def demo(*, db: DatabasePath = None) -> Table:
    """Load the publications' data, estimate, and return the headline results. Safe to repeat."""
    messages = init(db=db)
    with open_database(db, write=True) as database, database.transaction():
        messages += plant_seeds(database, catalog())
        estimated, _ = bring_up_to_date(histories(database, None), None, None, None)
        current = estimates_in(database)
    headlines = {folder.name: manifest["show"] for folder, manifest in manifests().items()}

    def is_headline(row: dict[str, object]) -> bool:
        return any(
            all(
                (row[name] or "") in (wanted if isinstance(wanted, list) else [wanted])
                for name, wanted in ({"scenario": "base"} | filters).items()
                if wanted != "any"
            )
            for filters in headlines.get(str(row["fishery"]), [])
        )

    rows = [
        cells
        for cells, row in zip(current.rows, current.records(), strict=True)
        if is_headline(row)
    ]
    messages += [
        estimated.messages[-1],
        "Next: `discards show`, or `discards explain tag-survival --quantity mortality_rate "
        "--overall`.",
    ]
    return Listing(current.columns, rows, messages, implied=["species"])
