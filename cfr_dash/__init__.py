"""CFR Dashboard: case fatality rates with their intervals, and warnings when they mislead.

`read`, `summary`, `estimate`, `counts`, `groups` and `places` take files or a DataFrame, and do
what the commands of those names do. `cfr_dash.estimators` has the methods, for plain arrays.
"""

from importlib import import_module

__version__ = "0.1.0"

_MODULE_OF = {
    "Data": "cfr_dash.library.data",
    "DataWarning": "cfr_dash.library.functions",
    "InputError": "cfr_dash.errors",
    "counts": "cfr_dash.library.functions",
    "estimate": "cfr_dash.library.functions",
    "groups": "cfr_dash.library.functions",
    "places": "cfr_dash.library.functions",
    "read": "cfr_dash.library.functions",
    "summary": "cfr_dash.library.functions",
}
__all__ = list(_MODULE_OF)


def __getattr__(name: str) -> object:
    """Imports on first use, because the numerical libraries take a second to load."""
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'cfr_dash' has no attribute {name!r}")
    return getattr(import_module(_MODULE_OF[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
