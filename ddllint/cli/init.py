"""`ddllint init`."""

import argparse
import os
import re
from collections.abc import Sequence

from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.base.terminal import counted
from ddllint.checking.run.plan import make_plan
from ddllint.checking.run.session import Options, Session, absolute
from ddllint.cli import streams
from ddllint.cli.streams import say
from ddllint.workspace.config import FILE_NAME, Config
from ddllint.workspace.roots import Choice, Root

_HEADER = "# Which files each source file is read with. Written by `ddllint init`; edit freely.\n"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        f"It writes {FILE_NAME} in the git root, or else the working folder. It never changes a config: "
        "where there is one, it prints the entries to add."
    )


def run(_: argparse.Namespace) -> int:
    here = absolute(os.curdir)
    session = Session(Options(lenient=True), [here])
    nearest = session.workspace.config_at(here)
    session = session.with_files(session.files, [nearest.root])
    roots = make_plan(session, session.workspace.wanted.files).roots
    config_of = session.workspace.config_of
    own = [root for root in roots if config_of(root.path).path == nearest.path]
    unwritable = {choice.path for root in own for choice in root.choices if not _can_name(choice, nearest)}
    # A root that keeps a guess is not pinned at all, and no pattern may match it.
    own = [root if _can_pin(root, nearest) else root._replace(choices=()) for root in own]
    maps = dict.fromkeys(session.map_of(root.path) for root in own)
    entries = "\n".join(filter(None, (root_map.config_entries(own, nearest) for root_map in maps)))
    name = display_path(nearest.path or FILE_NAME)
    if nearest.path is None:
        _write(nearest, entries, own)
    elif entries:
        streams.write(f"\n{entries}")
        say(f"{name} exists already, and is left as it is. Append these entries to pin {_extent(own)}.")
    else:
        say(f"{name} exists already, and leaves nothing to pin.")
    for path in sorted(unwritable):
        say(
            f"{display_path(path)} is still inferred: a config cannot name it, since its path has "
            "a backslash or is not UTF-8. Rename it to pin it."
        )
    _say_alternatives(own)
    inner = {config_of(root.path).root for root in roots if root.choices or root.generated} - {nearest.root}
    for folder in sorted(inner):
        say(f"{display_path(folder)} has a config of its own; run `ddllint init` there for its entries.")
    return 0 if nearest.path is None else 2


def _can_pin(root: Root, config: Config) -> bool:
    return all(_can_name(choice, config) for choice in root.choices)


def _can_name(choice: Choice, config: Config) -> bool:
    """In a config a backslash divides folders, and TOML cannot hold bytes that are not UTF-8."""
    return not re.search(r"[\\\ud800-\udfff]", display_path(choice.folder or choice.path, config.root))


def _write(config: Config, entries: str, roots: Sequence[Root]) -> None:
    path = os.path.join(config.root, FILE_NAME)
    try:
        with open(path, "xb") as file:
            file.write("\n".join(filter(None, [_HEADER, entries])).encode("utf-8", "replace"))
    except OSError as error:
        raise UsageError(f"cannot write {display_path(path)}: {error.strerror}") from None
    say(f"Wrote {display_path(path)}, which pins {_extent(roots)}.")


def _extent(roots: Sequence[Root]) -> str:
    generated = {path for root in roots for path in root.generated}
    contexts = f"the context of {counted(sum(1 for root in roots if root.choices), 'file')}"
    return contexts + (f" and {counted(len(generated), 'generated include')}" if generated else "")


def _say_alternatives(roots: Sequence[Root]) -> None:
    alternatives: dict[str, dict[str, None]] = {}
    for root in roots:
        for one in root.alternatives:
            alternatives.setdefault(display_path(one.taken.path), {})[display_path(one.other.path)] = None
    for taken, others in sorted(alternatives.items()):
        say(f"Chose {taken} over {', '.join(others)}; a comment names each alternative.")
