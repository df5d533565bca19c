"""Every kind of input. Each module here lists its own in ``KINDS``."""

from collections.abc import Mapping
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from discards.errors import DiscardsError
from discards.store.kind import Kind
from discards.wording import did_you_mean


@cache
def all_kinds() -> dict[str, Kind]:
    modules = [import_module(f"{__name__}.{found.name}") for found in iter_modules(__path__)]
    return {kind.name: kind for module in modules for kind in module.KINDS}


def kind_named(name: str, among: Mapping[str, Kind] | None = None) -> Kind:
    kinds = among or all_kinds()
    if name not in kinds:
        raise DiscardsError(
            f'"{name}" is not a kind of input.{did_you_mean(name, kinds)} '
            "`discards kinds` lists them."
        )
    return kinds[name]
