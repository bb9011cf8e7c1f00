"""Checks a deleted file that no remaining root used as an empty one, by the rules that compare revisions."""

from collections.abc import Iterator

from ddllint.checking.revisions.base_revision import BaseRevision
from ddllint.checking.run.plan import make_plan
from ddllint.checking.run.results import RootResult
from ddllint.checking.run.running import check_root
from ddllint.checking.run.subject import Subject
from ddllint.workspace.files import Files
from ddllint.workspace.paths import is_within


def check_deleted_files(comparison: Subject, base: BaseRevision) -> Iterator[RootResult]:
    session = comparison.session

    def remains(path: str) -> bool:
        return session.files.disk.exists(path) or base.current_path(path) != path

    for path in base.changed:
        if remains(path) or not any(is_within(path, named) for named in session.paths):
            continue
        if any(remains(old.path) for old in make_plan(base.session, [path]).roots):
            continue
        # A file that went with its config is judged by that config.
        emptied = comparison.with_files(Files({**base.deleted_configs, path: b""}, session.files), [path])
        if emptied.session.workspace.is_skipped(path):
            continue
        result = check_root(emptied, emptied.session.map_of(path).root(path))
        rules, ignored = session.registry.rules, emptied.session.settings_of(path).ignored_in(path)
        result.findings = [
            one for one in result.findings if rules[one.rule].compares and one.rule not in ignored
        ]
        if result.findings or result.failures:
            yield result
