"""A ledger for fishery discard mortality.

The names in ``__all__`` are the public API. Every other module may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from discards.errors import DiscardsError
from discards.version import VERSION

if TYPE_CHECKING:
    from discards.api.checking import status, verify
    from discards.api.comparing import diff
    from discards.api.demo import demo
    from discards.api.estimating import assume, estimate, known_assumptions, known_estimators
    from discards.api.export import export
    from discards.api.keeping import backup, publish, release, releases, withdraw
    from discards.api.loading import kinds, load, loads, original, template
    from discards.api.querying import queries, query, sql
    from discards.api.reading import annual, assumptions, explain, history, show
    from discards.api.report import report
    from discards.api.salmon import selective_grid
    from discards.api.setup import add_fishery, fisheries, init, set_season, upgrade
    from discards.api.tracing import dependents, sensitivity

__version__ = VERSION
__all__ = [
    "DiscardsError",
    "add_fishery",
    "annual",
    "assume",
    "assumptions",
    "backup",
    "demo",
    "dependents",
    "diff",
    "estimate",
    "explain",
    "export",
    "fisheries",
    "history",
    "init",
    "kinds",
    "known_assumptions",
    "known_estimators",
    "load",
    "loads",
    "original",
    "publish",
    "queries",
    "query",
    "release",
    "releases",
    "report",
    "selective_grid",
    "sensitivity",
    "set_season",
    "show",
    "sql",
    "status",
    "template",
    "upgrade",
    "verify",
    "withdraw",
]

# Imported on first use, so that the command starts at once.
_MODULES = {
    "checking": ("status", "verify"),
    "comparing": ("diff",),
    "demo": ("demo",),
    "estimating": ("assume", "estimate", "known_estimators", "known_assumptions"),
    "export": ("export",),
    "keeping": ("backup", "publish", "release", "releases", "withdraw"),
    "loading": ("kinds", "load", "loads", "original", "template"),
    "querying": ("queries", "query", "sql"),
    "reading": ("annual", "assumptions", "explain", "history", "show"),
    "report": ("report",),
    "salmon": ("selective_grid",),
    "setup": ("add_fishery", "fisheries", "init", "set_season", "upgrade"),
    "tracing": ("dependents", "sensitivity"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        for module, names in _MODULES.items():
            if name in names:
                return getattr(import_module(f"discards.api.{module}"), name)
        raise AttributeError(f"module 'discards' has no attribute '{name}'")

    def __dir__() -> list[str]:
        return __all__
