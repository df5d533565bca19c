"""Quantities and lists in plain words."""

from collections.abc import Iterable

_NAMES = {
    "released": "number released",
    "discards": "number discarded",
    "dead_count": "number of dead discards",
    "dead_weight": "weight of dead discards",
    "harvest": "number kept",
    "harvest_weight": "weight kept",
    "harvest_mean_weight": "mean weight of a kept fish",
    "released_mean_weight": "mean weight of a released fish",
    "dead_count_share": "dead discards as a share of the number kept",
    "dead_weight_share": "dead discards as a share of the weight kept",
    "released_share_of_catch": "share of the catch released",
    "weight_ratio": "ratio of released to kept weight",
    "mortality_quantile": "quantile of the mortality rate",
    "dropoff_rate": "drop-off rate",
    "dropoff_deaths": "drop-off deaths",
    "kappa": "slope of the retention curve",
    "w50": "weight at the middle of the retention curve",
    "at_risk": "number still followed",
    "share_of_limit": "share of the catch limit",
    "loo_rmse": "typical error when tried on observed years",
    "loo_log_rmse": "typical relative error when tried on observed years",
    "probability_over_limit": "chance that the catch limit was passed",
    "female_discards": "number of females discarded",
    "female_dead_count": "number of dead females",
    "tally_cv": "coefficient of variation of a tally",
    "length_weight": "length-weight relation",
    "control_survival": "survival of the control fish",
    "recapture": "recapture settings",
    "probability_above_threshold": "chance that mortality exceeds the threshold",
    "held_mortality_rate": "mortality rate of held fish",
    "condition_weight": "condition's share of releases",
    "weibull_rate": "rate of the fitted survival curve",
    "weibull_shape": "shape of the fitted survival curve",
    "underreporting_factor": "factor for under-reporting",
    "marked_abundance": "number of marked fish",
    "encounters_per_fish": "encounters with the gear, per fish",
    "harvest_rate_limit": "highest harvest rate possible",
    "highest_harvest_rate": "highest harvest rate within the cap",
    "unmarked_mortality": "mortality of unmarked fish",
    "marked_mortality": "mortality of marked fish",
}


def name_of(quantity: str) -> str:
    return _NAMES.get(quantity, quantity.replace("_", " "))


def shown_unit(unit: str) -> str:
    """A proportion or a ratio is written with none."""
    return "" if unit in ("proportion", "ratio") else unit


def capitalized(text: str) -> str:
    return text[:1].upper() + text[1:]


def listed(words: Iterable[str], most: int = 12) -> str:
    """``a, b and c``."""
    distinct = list(dict.fromkeys(words))
    if len(distinct) > most + 1:
        distinct[most:] = [f"{len(distinct) - most:,} others"]
    return " and ".join(filter(None, [", ".join(distinct[:-1]), *distinct[-1:]]))
