"""Observers' hauls, what was in them, and the trips of the whole fleet."""

from discards.store.kinds.fleet.catches import CATCHES
from discards.store.kinds.fleet.hauls import HAULS
from discards.store.kinds.fleet.trips import FLEET_TRIPS

KINDS = (HAULS, CATCHES, FLEET_TRIPS)
