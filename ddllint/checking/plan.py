"""Works out which roots must be checked for the files that were asked about."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from ddllint.checking.session import Session
from ddllint.errors import UsageError
from ddllint.source import Source, display_path
from ddllint.workspace.context import device_of
from ddllint.workspace.discovery import discover
from ddllint.workspace.workspace import Workspace


@dataclass
class Plan:
    # The real paths of the files asked about.
    wanted: set[str]
    roots: list[str]
    # Roots that count only if inference turns out to give them a wanted file.
    tentative: list[str]
    # (folder, reason) for those that could not be listed.
    closed: list[tuple[str, str]]
    # Roots with no stated prelude and no visible tie to a wanted file.
    strangers: list[str] = field(default_factory=list)


def make_plan(session: Session, named: Sequence[str]) -> Plan:
    space, real = session.workspace, session.files.real
    paths, closed = _named_files(session, named)
    ddl = [path for path in paths if session.language_of(path).name == "ddl"]
    others = sorted({real(path): path for path in paths if session.language_of(path).name != "ddl"}.values())
    plan = Plan({real(path) for path in paths}, others, [], closed)
    if not ddl:
        return plan
    space.extra += ddl
    # A prelude on the command line is meant for the other named files, not for its own includers.
    preludes = space.closure(space.overrides.preludes or ())
    users = [path for path in ddl if real(path) not in preludes]
    if not users:
        plan.roots += (space.overrides.preludes or ())[-1:]
        return plan
    plan.roots += space.roots_of(users)
    planned = set(plan.roots)
    rest = [root for root in space.roots if root not in planned and not space.config.exclude.match(root)]
    if rest and space.overrides.preludes is None:
        _add_dependents(space, space.above(users), rest, plan)
    return plan


def _named_files(session: Session, named: Sequence[str]) -> tuple[list[str], list[tuple[str, str]]]:
    space, exclude = session.workspace, session.config.exclude
    paths, closed = [], []
    for path in named:
        if os.path.isdir(path):
            found = space.discovered if path == space.config.root else discover(path, space.suffixes)
            paths += found[0]
            closed += [entry for entry in found[1] if not exclude.verdict(entry[0], is_folder=True)]
        elif os.path.lexists(path) or session.files.real(path) in session.files.overlays:
            paths.append(path)
        elif not exclude.match(path):
            raise UsageError(f"{display_path(path)}: no such file or folder")
    return [path for path in dict.fromkeys(paths) if not exclude.match(path)], closed


def _add_dependents(space: Workspace, changed: dict[str, str], roots: list[str], plan: Plan) -> None:
    """Add the roots that have one of the `changed` files as a prelude or a virtual include."""
    types = {name for path in changed.values() for name in space.outline(path).types}
    names = {os.path.basename(path).lower() for path in changed.values()}
    mention = re.compile(rf"\b(?:{'|'.join(sorted(types))})\b") if types else None
    for root in roots:
        preludes = space.stated_context(root).preludes
        if not changed.keys().isdisjoint(space.closure(preludes or ())):
            plan.roots.append(root)
        elif space.infers and any(
            _may_infer(space, path, names, mention if preludes is None else None)
            for path in space.closure([root, *(preludes or ())]).values()
        ):
            plan.tentative.append(root)
        elif space.infers and preludes is None:
            plan.strangers.append(root)


def _may_infer(space: Workspace, path: str, names: set[str], mention: re.Pattern[str] | None) -> bool:
    outline, source = space.outline(path), space.files.read(path)
    for name in (*outline.hints, *filter(device_of, outline.includes)):
        if re.split(r"[/\\:]", name)[-1].lower() in names:
            return True
    return mention is not None and isinstance(source, Source) and mention.search(source.text) is not None
