"""Tables 14 and 15: seine mortality by size class. Its holding studies begin with live fish."""

from discards.estimators.salmon import observed
from discards.estimators.salmon.steps import Steps, distinct, of_size
from discards.ledger.missing import Missing
from discards.ledger.runs.records import Estimate


def derive(steps: Steps) -> None:
    groups = steps.used(steps.branch(), observed.landings(steps) + observed.holdings(steps))
    for size in distinct(groups, "size_class"):
        with steps.reader.attempt(size) as reader:
            _delayed(steps, size, mature=True)
            immediate = observed.mean_immediate_mortality(steps, size)
            delayed = _delayed(steps, size, mature=False)
            if delayed is None:
                raise Missing(
                    "No study gives delayed deaths of fish that are not mature.",
                    reader.load_command(observed.HOLDINGS),
                )
            steps.mortality_rate(immediate, delayed, size_class=size)


def _delayed(steps: Steps, size_class: str | None, *, mature: bool) -> Estimate | None:
    reader = steps.branch()
    found = of_size(steps.used(reader, observed.holdings(steps, mature=mature)), size_class)
    if not found:
        return None
    quantity = "mature_delayed_mortality" if mature else "delayed_mortality"
    parts = [observed.checks(steps, series)[-1].mortality for series in found]
    return steps.mean(reader, quantity, parts, size_class=found[0]["size_class"])
