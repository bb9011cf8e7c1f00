"""The opt-in compiled build: `DDLLINT_COMPILE=1`, with mypy installed. See docs/performance.md."""

import os

from setuptools import setup

# Where the time goes on a large file.
HOT_MODULES = [
    *(
        f"ddllint/syntax/{name}.py"
        for name in ("nodes", "tokens", "literals", "cursor", "expressions", "types", "parser")
    ),
    *(
        f"ddllint/semantics/{name}.py"
        for name in ("types", "definitions", "values", "names", "declare", "resolve", "schedule")
    ),
    *(f"ddllint/semantics/{name}.py" for name in ("attempt", "places", "integers", "scalars", "aggregates")),
]


def extensions() -> list[object]:
    if os.environ.get("DDLLINT_COMPILE", "") in ("", "0"):
        return []
    try:
        from mypyc.build import mypycify
    except ImportError:
        raise SystemExit(
            "DDLLINT_COMPILE needs `pip install mypy setuptools`, and pip's --no-build-isolation"
        ) from None
    # Libraries that only the other modules use need not be installed to compile these.
    flags = ["--config-file=", "--follow-imports=silent", "--ignore-missing-imports"]
    return mypycify([*flags, *HOT_MODULES], group_name="ddllint._compiled")


setup(ext_modules=extensions())
