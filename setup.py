"""Finds the packages, and makes the opt-in compiled build.

That takes `DDLLINT_COMPILE=1`, with mypy installed. See docs/performance.md.
"""

import os

from setuptools import find_packages, setup

FOLDERS = {
    "ddllint": "ddllint",
    "ddllint_rules": "rules",
    **{f"ddllint_{name}": f"plugins/{name}" for name in ("vmake", "contract", "expl")},
}
PACKAGES = [*FOLDERS, *(f"{top}.{inner}" for top in FOLDERS for inner in find_packages(FOLDERS[top]))]

# Where the time goes on a large file, and when its schema has changed.
HOT_NAMES = {
    "syntax": "nodes tokens tree literals cursor expressions types parser",
    "semantics": "types definitions values names declare resolve schedule "
    "attempt places integers scalars aggregates initializers site",
    "changes": "written staleness walk stale_reads shifts consequences alignment value_changes",
}
HOT_MODULES = [f"ddllint/ddl/{part}/{name}.py" for part in HOT_NAMES for name in HOT_NAMES[part].split()]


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


setup(packages=PACKAGES, package_dir=FOLDERS, ext_modules=extensions())
