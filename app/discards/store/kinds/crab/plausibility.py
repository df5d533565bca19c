"""What a crab can weigh."""

from discards.store.kind import CrossCheck

CRAB_NAMES = (
    "crab|opilio|bairdi|tanner|dungeness|[rbg]kc|chionoecetes|lithodes|cancer|callinectes|carcinus"
)
"""A pattern for a species' name in lower case. These kinds serve other species too."""

# Wide enough for any fished crab, so that only a slipped digit or unit falls outside.
_LIGHTEST_LB, HEAVIEST_LB = 0.01, 15
IS_CRAB = f"""regexp_matches(
    lower(coalesce(species, (SELECT f.species FROM fisheries AS f WHERE code = $fishery))),
    '{CRAB_NAMES}')"""


def implausible(pounds: str, crab: str) -> str:
    heavy = f"{pounds} > {HEAVIEST_LB} * {crab} AND ({crab} = 0 OR {IS_CRAB})"
    return f"{pounds} < {_LIGHTEST_LB} * {crab} OR ({heavy})"


def plausible_weight(pounds: str, *counts: str) -> CrossCheck:
    crab = f"({' + '.join(counts)})"
    shown = " + ".join(f"{{{count}}}" for count in counts)
    return CrossCheck(
        "implausible-weight",
        pounds,
        f"SELECT * FROM incoming WHERE {implausible(pounds, crab)}",
        f"{{{pounds}}} lb for {shown} crab is outside {_LIGHTEST_LB} to {HEAVIEST_LB} lb a crab. "
        "Check the weight, its unit and the count.",
        "warning",
        only_if=f"{pounds} NOT BETWEEN {_LIGHTEST_LB} * {crab} AND {HEAVIEST_LB} * {crab}",
    )
