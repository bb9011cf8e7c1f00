"""`ddllint init`."""

import argparse
import os

from ddllint.checking.check import check
from ddllint.checking.pinning import pinned_config
from ddllint.checking.session import Options, Session
from ddllint.cli.streams import say
from ddllint.errors import UsageError
from ddllint.lint.selection import Selection
from ddllint.report.terminal import counted
from ddllint.source import display_path
from ddllint.workspace.config import FILE_NAME, default_config, find_config


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        f"It writes {FILE_NAME} in the git root, or else the working folder, and never overwrites a config."
    )


def run(_: argparse.Namespace) -> int:
    existing = find_config(os.getcwd())
    if existing is not None:
        raise UsageError(f"{display_path(existing.path or '')} exists already, and is left as it is")
    root = default_config(os.getcwd()).root
    session = Session(Options(isolated=True, selection=Selection(select=())), [root])
    outcome = check(session, jobs=None)
    if outcome.failures:
        raise UsageError("\n".join(outcome.failures))
    text = pinned_config(outcome.results, session.workspace.roots, root)
    path = os.path.join(root, FILE_NAME)
    try:
        with open(path, "x", encoding="utf-8", errors="replace") as file:
            file.write(text)
    except OSError as error:
        raise UsageError(f"cannot write {display_path(path)}: {error.strerror}") from None
    pinned = sum(1 for result in outcome.results if result.inferred_preludes or result.inferred_map)
    say(f"Wrote {display_path(path)}, which pins the context of {counted(pinned, 'file')}.")
    return 0
