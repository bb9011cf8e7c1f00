"""A value diff as JSON, which has one form for every language."""

from ddllint.lint.comparison import Change, Diff
from ddllint.report.as_json import dump


def diff_as_json(diff: Diff) -> str:
    unevaluated = [{"root": root, "path": path} for root, path in diff.unevaluated]
    return dump({"version": 1, "changes": list(map(_change, diff.changes)), "unevaluated": unevaluated})


def _change(change: Change) -> dict[str, object]:
    data: dict[str, object] = {"root": change.root, "path": change.path}
    data |= {key: value.exported() for key, value in (("old", change.old), ("new", change.new)) if value}
    data["cause"] = change.cause.name
    data |= {"renamed_from": change.old_path} if change.old_path else {}
    return data | ({"count": change.times} if change.times > 1 else {})
