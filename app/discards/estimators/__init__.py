"""The estimators. A module here that defines ``ESTIMATOR`` is found by itself."""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from discards.ledger.declaration import Catalog


@cache
def catalog() -> Catalog:
    modules = [import_module(f"{__name__}.{found.name}") for found in iter_modules(__path__)]
    return Catalog(module.ESTIMATOR for module in modules if hasattr(module, "ESTIMATOR"))
