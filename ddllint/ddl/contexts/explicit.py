"""The parts of a root's context that the user has set, and that are therefore not inferred."""

import os
from collections.abc import Sequence

from ddllint.base.errors import UsageError
from ddllint.base.source import display_path, written_path
from ddllint.ddl.contexts.context import Context
from ddllint.ddl.contexts.outline import Outline
from ddllint.workspace.config import Config
from ddllint.workspace.config_keys import ContextRule
from ddllint.workspace.disk import Unread
from ddllint.workspace.workspace import Workspace


def stated_context(workspace: Workspace, path: str, outline: Outline) -> Context:
    """The command line wins over the file's `prelude=` comment, and that over the config."""
    config, given = workspace.config_of(path), workspace.overrides
    rule = rule_for(config, path)
    preludes: Sequence[str] | None = given.preludes
    if preludes is None:
        preludes = directed_preludes(path, outline) or None
    if preludes is None and rule is not None and rule.preludes is not None:
        preludes = rule.preludes
        _require_preludes(workspace, config, rule)
    return Context(
        None if preludes is None else _before(workspace, path, preludes),
        stated_map(workspace, path),
        given.int_bits or (rule and rule.int_bits) or config.int_bits or 32,
        given.ulen_bits or (rule and rule.ulen_bits) or config.ulen_bits or 64,
    )


def stated_map(workspace: Workspace, path: str) -> dict[str, str]:
    config = workspace.config_of(path)
    rule = rule_for(config, path)
    entries = {**config.include_map, **(rule.include_map if rule else {})}
    entries.update(workspace.overrides.include_map)
    return {prefix.replace("\\", "/"): folder for prefix, folder in entries.items()}


def directed_preludes(path: str, outline: Outline) -> list[str]:
    return [written_path(os.path.dirname(path), name) for name, _, _ in outline.preludes]


def rule_for(config: Config, path: str) -> ContextRule | None:
    return next((rule for rule in reversed(config.contexts) if rule.files.match(path)), None)


def _require_preludes(workspace: Workspace, config: Config, rule: ContextRule) -> None:
    for prelude in rule.preludes or ():
        source = workspace.files.read(prelude)
        if isinstance(source, Unread) and not config.generated.match(prelude):
            where = display_path(rule.path)
            raise UsageError(f"{where}: cannot read the prelude {display_path(prelude)}: {source.detail}")


def _before(workspace: Workspace, path: str, preludes: Sequence[str]) -> tuple[str, ...]:
    """The preludes of `path`. If it is one of them itself, as under `files = ["*"]`, only those before it."""
    reals = [workspace.files.real(prelude) for prelude in preludes]
    real = workspace.files.real(path)
    return tuple(dict.fromkeys(preludes[: reals.index(real)] if real in reals else preludes))
