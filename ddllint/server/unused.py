"""Unused definitions, for an editor to fade even where their rule is not selected."""

from ddllint.checking.run.merging import conclude
from ddllint.lint.finding import Finding
from ddllint.lint.rule import groups
from ddllint.server.snapshot import Snapshot


def unused_code(snapshot: Snapshot, path: str) -> list[Finding]:
    """The rule may build a program's graph, so it runs on as few roots as will decide the result."""
    project, real, rule = snapshot.project(path), snapshot.files.real(path), _unselected_rule(snapshot, path)
    if rule is None:
        return []
    results = []
    for root in project.all_roots(path):
        if project.has_file(root, path):
            if root != path and real not in project.root(root).own_files:
                return []  # The root only has the file as context, as with a prelude.
            results.append(project.result_of_rule(root, rule))
            if not any(finding.span.source.path == real for finding in results[-1].findings):
                return []
    findings = conclude(project.session, {real}, results).findings
    return [finding for finding in findings if finding.rule == rule and finding.span.source.path == real]


def _unselected_rule(snapshot: Snapshot, path: str) -> str | None:
    """The language's rule for unused code, unless it runs anyway or the config ignores it."""
    session, document = snapshot.project(path).session, snapshot.document(path)
    if document is None or session.workspace.is_excluded(path):
        return None
    name, settings = snapshot.editor_support(path).unused_code_rule(document), session.settings_of(path)
    rule = session.registry.rules.get(name or "")
    ignored = [selector for config in settings.config.chain for selector in config.ignore]
    if rule is None or name in settings.active or not groups(rule).isdisjoint(ignored):
        return None
    return name
