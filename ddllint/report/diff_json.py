"""A value diff as JSON, which has one form for every language."""

from ddllint.lint.value_diff import Change, Diff
from ddllint.report.as_json import dump


def diff_as_json(diff: Diff) -> str:
    unevaluated = [{"root": root, "path": path} for root, path in diff.unevaluated]
    unevaluated += [{"root": root, "path": None, "language": language} for root, language in diff.unsupported]
    unevaluated += [{"root": root, "path": None, "reason": reason} for root, reason in diff.unseen]
    return dump({"version": 1, "changes": list(map(_change, diff.changes)), "unevaluated": unevaluated})


def _change(change: Change) -> dict[str, object]:
    data: dict[str, object] = {"root": change.root, "path": change.path}
    values = {
        "old": change.old,
        "new": change.new,
        "old_target": change.old_target,
        "new_target": change.new_target,
    }
    data |= {key: value.exported() for key, value in values.items() if value}
    data["cause"] = change.cause.name
    if change.old_path:
        data["renamed_from"] = change.old_path
    if change.times > 1:
        data["count"] = change.times
    return data
