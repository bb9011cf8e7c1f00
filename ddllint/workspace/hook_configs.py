"""Reads pre-commit's configs, to tell why a hook was given no file names.

The hook cannot see that itself: `exclude` and `pass_filenames: false` give it the same arguments. Nor does
pre-commit say which config it runs, so every YAML file of the checkout may be the one.
"""

import os
from typing import Any

from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.workspace.disk import Disk

# `ddllint-expl` is not among them: without names it checks every file.
_IDS = ("ddllint", "ddllint-changes", "ddllint-fix")


def gets_file_names(top: str) -> bool:
    """Whether the checkout has a config that passes names to a DDL hook. One that does not is refused."""
    disk, is_configured = Disk(), False
    # git may ignore the usual config.
    paths = {os.path.join(top, ".pre-commit-config.yaml"), *disk.discover(top, (".yaml", ".yml")).files}
    for path in sorted(paths):
        data = disk.read(path)
        if not isinstance(data, bytes) or b"ddllint" not in data:
            continue
        for hook in filter(_runs_without_names, _hooks_in(data)):
            if hook.get("pass_filenames") is False:
                raise UsageError(
                    f"{display_path(path)} has `pass_filenames: false` for the hook `{hook.get('id')}`, "
                    "which then gets no file to check; remove that line, and to check every file, "
                    "write `args: [.]`"
                )
            is_configured = True
    return is_configured


def _hooks_in(data: bytes) -> list[dict[str, Any]]:
    """There are none if the data is no config of pre-commit."""
    import yaml

    try:
        return [{**hook} for repo in yaml.safe_load(data)["repos"] for hook in repo["hooks"]]
    except (yaml.YAMLError, KeyError, TypeError, ValueError, RecursionError):
        return []


def _runs_without_names(hook: dict[str, Any]) -> bool:
    return hook.get("id") in _IDS or "--always-run" in f"{hook.get('entry')} {hook.get('args')}"
