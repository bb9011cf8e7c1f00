"""Unused definitions, for an editor to fade even where their rule is not selected."""

from ddllint.base.source import Source
from ddllint.checking.merging import conclude
from ddllint.ddl.contexts.outline import outline
from ddllint.lint.finding import Finding
from ddllint.lint.rule import groups
from ddllint.server.project import Project

_RULE = "unused-definition"


def unused_definitions(project: Project, path: str) -> list[Finding]:
    """The rule builds a program's graph, so it runs on as few roots as will settle the matter."""
    session, real = project.session, project.session.files.real(path)
    if not _may_have_any(project, path):
        return []
    results = []
    for root in project.all_roots(path):
        if project.has_file(root, path):
            if real not in session.map_of(root).root(root).own_files:
                return []  # Preludes are not judged.
            results.append(project.result_of_rule(root, _RULE))
            if not any(finding.span.source.path == real for finding in results[-1].findings):
                return []
    findings = conclude(session, {real}, results).findings
    return [finding for finding in findings if finding.rule == _RULE and finding.span.source.path == real]


def _may_have_any(project: Project, path: str) -> bool:
    session = project.session
    settings, source = session.settings_of(path), session.files.read(path)
    rule = session.registry.rules.get(_RULE)
    if rule is None or _RULE in settings.active or not groups(rule).isdisjoint(settings.config.ignore):
        return False
    if not isinstance(source, Source) or not project.is_ddl(path) or session.workspace.is_excluded(path):
        return False
    # Without entry points every constant is one.
    return settings.config.entry_points is not None or bool(session.files.derived(source, outline).types)
