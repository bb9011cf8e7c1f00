"""A value diff as JSON, which has one form for every language."""

from ddllint.lint.comparison import ABSENT, Diff
from ddllint.report.as_json import dump


def diff_as_json(diff: Diff) -> str:
    changes = [
        {
            "root": change.root,
            "path": change.path,
            **{
                key: value for key, value in (("old", change.old), ("new", change.new)) if value is not ABSENT
            },
            "cause": change.cause.name,
        }
        for change in diff.changes
    ]
    return dump({"version": 1, "changes": changes})
