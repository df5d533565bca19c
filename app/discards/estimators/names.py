"""How the names of trips and vessels are matched between observers' files and the fleet's."""

import re
from functools import lru_cache

from discards.ledger.runs.vessels import hull_of
from discards.wording import spelling_key


@lru_cache(4096)
def name_key(name: str | None) -> str | None:
    """One vessel or trip, whatever a spreadsheet did to its name or number: 00111 is 111.0."""
    if name is None:
        return None
    number = re.fullmatch(r"0*([0-9]+)(\.0+)?", name)
    return number[1] if number else spelling_key(name)


def vessel_key(name: str | None) -> str | None:
    """F/V Auk is Auk, as it is where vessels are counted for confidentiality."""
    key = name_key(name)
    return key and (hull_of(key) or key)
