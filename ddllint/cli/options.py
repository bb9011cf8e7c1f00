"""The options of every command that reads source, and the session that they describe."""

import argparse
import os
import sys
from collections.abc import Sequence

from ddllint.base import limits
from ddllint.base.errors import UsageError
from ddllint.base.source import display_path, portable_path
from ddllint.checking.run.session import Options, Session, absolute, open_sessions
from ddllint.lint.selection import Selection
from ddllint.workspace.config_keys import WIDTHS
from ddllint.workspace.disk import Unread
from ddllint.workspace.files import Files
from ddllint.workspace.workspace import Overrides


def add_plugin_option(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--plugin",
        action="append",
        default=[],
        metavar="FILE",
        help="load a plugin from a .py file",
    )


def add_source_options(parser: argparse.ArgumentParser, stdin: bool = True) -> None:
    group = parser.add_argument_group("context")
    config = group.add_mutually_exclusive_group()
    config.add_argument("--config", metavar="FILE", help="use this config")
    config.add_argument("--isolated", action="store_true", help="use no config")
    group.add_argument("--language", metavar="NAME", help="read the named files as this language, like expl")
    group.add_argument("--no-infer", action="store_true", help="do not infer preludes and virtual folders")
    group.add_argument("--prelude", action="append", metavar="FILE", help="read this first; may be repeated")
    group.add_argument(
        "--include-map",
        action="append",
        default=[],
        metavar="PREFIX=DIR",
        help="serve includes like <pretext:/x.ddl>",
    )
    group.add_argument("--int-bits", type=int, choices=WIDTHS, metavar="N", help="the width of int (32)")
    group.add_argument("--ulen-bits", type=int, choices=WIDTHS, metavar="N", help="the width of ulen (64)")
    if stdin:
        group.add_argument("--stdin-filename", metavar="FILE", help="the file that `-` stands in for")
    add_plugin_option(group)


def options_from(args: argparse.Namespace, selection: Selection | None = None) -> Options:
    preludes = None if args.prelude is None else tuple(map(_prelude, args.prelude))
    include_map = tuple(map(_mapping, args.include_map))
    overrides = Overrides(
        args.config,
        args.isolated,
        preludes,
        include_map,
        args.int_bits,
        args.ulen_bits,
        not args.no_infer,
        args.language,
    )
    # Only `check` chooses rules. The other commands answer even if a plugin of the config is missing.
    lenient, comparing = selection is None, getattr(args, "against", None) is not None
    cache_dir = getattr(args, "cache_dir", None) or None
    hook = getattr(args, "hook", False)
    plugins = tuple(args.plugin)
    has_no_paths = getattr(args, "always_run", False) and not args.paths
    return Options(
        overrides, selection or Selection(), plugins, lenient, comparing, hook, has_no_paths, cache_dir
    )


def sessions_from(
    args: argparse.Namespace, names: Sequence[str], selection: Selection | None = None
) -> list[Session]:
    files = Files()
    paths = [files.located(path) for name in names if name != "-" for path in _expanded(name)]
    if "-" in names:
        if paths:
            raise UsageError("`-` cannot be combined with other paths")
        paths = [absolute(args.stdin_filename or "<stdin>")]
        files = Files({paths[0]: sys.stdin.buffer.read(limits.FILE_BYTES + 1)})
    elif getattr(args, "stdin_filename", None):
        raise UsageError("--stdin-filename needs `-` as the path")
    return open_sessions(options_from(args, selection), paths, files)


def open_session(args: argparse.Namespace, names: Sequence[str]) -> Session:
    """For a command about one file or folder."""
    sessions = sessions_from(args, names)
    if sum(len(session.paths) for session in sessions) > len(names):
        raise UsageError(f"{names[0]} matches several files; this command takes one")
    return sessions[0]


def require_comparison_support(sessions: Sequence[Session], command: str) -> None:
    """Files that cannot be compared are skipped, but if all are, a clean result would mislead."""
    for session in sessions:
        for path in session.paths:
            if session.files.disk.is_folder(path) or session.language_of(path).comparison_support():
                return
    path = sessions[0].paths[0]
    language = sessions[0].language_of(path).name
    raise UsageError(f"{display_path(path)}: the language `{language}` has no values for `ddllint {command}`")


def _expanded(name: str) -> list[str]:
    """cmd and PowerShell leave wildcards to the program."""
    if not {"*", "?"} & set(name) or os.path.lexists(name):
        return [name]
    import glob

    return sorted(glob.glob(name.replace("[", "[[]"), recursive=True)) or [name]


def _prelude(name: str) -> str:
    path = absolute(name)
    source = Files().read(path)
    if isinstance(source, Unread):
        raise UsageError(f"cannot read the prelude {display_path(path)}: {source.detail}")
    return path


def _mapping(text: str) -> tuple[str, str]:
    prefix, equals, folder = text.partition("=")
    if not prefix or not equals:
        raise UsageError(f"--include-map takes PREFIX=DIR, like pretext:/=schemas, not `{text}`")
    if not os.path.isdir(folder or os.curdir):
        raise UsageError(f"--include-map {text}: {folder} is not a folder")
    return portable_path(prefix), absolute(folder or os.curdir)
