"""Finds the scope blocks that CCore's reader confuses when it caches a `?` default; see docs/language.md."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from ddllint.ddl.semantics import facts
from ddllint.ddl.semantics.definitions import DONE, Constant, Field, ScopeBlock, Task
from ddllint.ddl.semantics.model import Model
from ddllint.ddl.semantics.site import Site
from ddllint.ddl.semantics.values import export
from ddllint.ddl.syntax.nodes import Node


class _Use(NamedTuple):
    """The first use of one default in one block."""

    block: ScopeBlock
    constant: Constant
    node: Node
    default: Task


def check_reader_scopes(model: Model) -> None:
    for uses in _uses_in_namesakes(model):
        model.facts += _confusions(uses)


def _uses_in_namesakes(model: Model) -> list[list[_Use]]:
    """The uses of each `?` default in nested blocks, grouped by the block's depth and name."""
    groups: dict[tuple[object, int, str], dict[ScopeBlock, _Use]] = {}
    users = [constant for constant in model.constants if constant.scope.depth > 1 and constant.task.late_uses]
    blocks = {constant.block: constant.scope for constant in users}
    namesakes = Counter((scope.depth, scope.short_name) for scope in blocks.values())
    for constant in users:
        block, scope = constant.block, constant.scope
        if block is None or namesakes[scope.depth, scope.short_name] == 1:
            continue
        for default, node in _late_defaults(constant.task).items():
            group = groups.setdefault((default.owner, scope.depth, scope.short_name), {})
            if block not in group:
                group[block] = _Use(block, constant, node, default)
    return [list(group.values()) for group in groups.values()]


def _late_defaults(user: Task) -> dict[Task, Node]:
    """The `?` defaults that are evaluated in a task's scope, with those that they use in turn."""
    found: dict[Task, Node] = {}
    pending = list(user.late_uses)
    for default, node in pending:
        if default not in found:
            found[default] = node
            pending += [(inner, node) for inner, _ in default.late_uses]
    return found


def _cache_key(block: ScopeBlock) -> str:
    """`Web#Db#` for a block `Web` that follows a block `Db` in its parent."""
    return "#".join(block.sibling_names[block.position :: -1]) + "#"


def _confusions(uses: list[_Use]) -> Iterator[facts.ConfusedScopes]:
    """Replay the reader's cache, in which a key also matches any key that starts with it."""
    cached: dict[str, _Use] = {}
    # The cached keys, sorted. None starts with another, so the matches of a new key lie next to its place.
    keys: list[str] = []
    for use in uses:
        key = _cache_key(use.block)
        at = bisect_left(keys, key)
        if at > 0 and key.startswith(keys[at - 1]):
            yield _fact(use, cached[keys[at - 1]], crashes=True)
            continue
        end = at
        while end < len(keys) and keys[end].startswith(key):
            end += 1
        matches = [cached[other] for other in keys[at:end]]
        if not matches:
            keys.insert(at, key)
            cached[key] = use
        elif different := next((one for one in matches if _differ(one.default, use.default)), None):
            yield _fact(use, different, crashes=False)


def _value(default: Task) -> object:
    return export(default.value, default.owner.type)


def _differ(one: Task, other: Task) -> bool:
    if one.state != DONE or other.state != DONE or one.value == other.value:
        return False
    # Pointers to one place are equal only in their exported form.
    return _value(one) != _value(other)


def _fact(use: _Use, earlier: _Use, crashes: bool) -> facts.ConfusedScopes:
    field, constant = use.default.owner, use.constant
    assert isinstance(field, Field)
    return facts.ConfusedScopes(
        Site(constant.unit, use.node, constant.task),
        field,
        constant.scope,
        use.block.span,
        earlier.constant.scope,
        earlier.block.span,
        None if crashes else (_value(use.default), _value(earlier.default)),
    )
