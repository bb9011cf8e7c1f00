"""A static analyzer and linter for DDL, the typed, C-like data language."""

# Nothing is imported up front: `python -m ddllint` must first take the working folder off the
# path (see __main__.py), and a cached run must not pay for the engine.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from ddllint.api import Analysis, EvaluationError, analyze, evaluate, load

__version__ = "0.4.0"
__all__ = ["Analysis", "EvaluationError", "analyze", "evaluate", "load"]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'ddllint' has no attribute {name!r}")
    from ddllint import api

    return getattr(api, name)
