"""Picks the command, and turns whatever goes wrong into a message and an exit status."""

import argparse
import gc
import importlib
import os
import sys
from collections.abc import Sequence
from functools import partial
from typing import NoReturn

from ddllint import __version__
from ddllint.base.errors import UsageError

# Only the chosen command's module is imported.
_COMMANDS = {
    "check": ("check", "report the mistakes in files and folders"),
    "diff": ("diff", "show the values that differ from a git revision, and why"),
    "migrate": ("migrate", "rewrite data for the structs that have changed since a git revision"),
    "eval": ("evaluate", "print the values of constants as JSON"),
    "graph": ("graph", "draw what depends on what"),
    "bindings": ("bindings", "show where each ? name binds"),
    "why": ("why", "show where a value comes from, and what a change to it alters"),
    "explain": ("explain", "describe a rule, or list them all"),
    "init": ("init", "write a config that pins the inferred contexts"),
    "server": ("server", "run the language server on standard input and output"),
    "completion": ("completion", "print the script that completes commands in a shell"),
}
# These are not listed, and are not for users.
_INTERNAL = {"action": ("action.steps", "run a step of the GitHub action")}
_INTERRUPTED, _PIPE_CLOSED = 130, 141


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    if arguments and arguments[0] in _COMMANDS | _INTERNAL:
        name = arguments[0]
        _, summary = (_COMMANDS | _INTERNAL)[name]
        command = _parser(f"ddllint {name}", f"{summary[0].upper()}{summary[1:]}.")
        _add_arguments(name, command)
        return command.parse_intermixed_args([_as_path(item) for item in arguments[1:]])
    return root_parser().parse_args(arguments)


def root_parser(with_arguments: bool = False) -> argparse.ArgumentParser:
    """The parser that lists the commands. To give them their arguments, it must import them all."""
    parser = _parser("ddllint", "A linter for DDL, the typed, C-like data language (not SQL).")
    parser.add_argument("--version", action="version", version=f"ddllint {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, (_, summary) in _COMMANDS.items():
        command = commands.add_parser(name, help=summary)
        if with_arguments:
            _add_arguments(name, command)
    return parser


def _add_arguments(name: str, parser: argparse.ArgumentParser) -> None:
    module = importlib.import_module(f"ddllint.cli.{(_COMMANDS | _INTERNAL)[name][0]}")
    module.add_arguments(parser)
    parser.set_defaults(run=module.run)


def _parser(name: str, description: str) -> argparse.ArgumentParser:
    """Left to find the terminal's width itself, argparse imports `shutil` and three compressors."""
    try:
        width = os.get_terminal_size().columns or 80
    except (OSError, ValueError):
        width = 80
    formatter = partial(argparse.HelpFormatter, width=width - 2)
    return argparse.ArgumentParser(
        name, description=description, formatter_class=formatter, allow_abbrev=False
    )


def _as_path(argument: str) -> str:
    """pre-commit passes file names with no `--` before them, and one may start with a dash."""
    is_file = (
        argument.startswith("-") and "." in argument and "=" not in argument and os.path.isfile(argument)
    )
    return os.path.join(os.curdir, argument) if is_file else argument


def main(arguments: Sequence[str] | None = None) -> int:
    from ddllint.cli.streams import say

    try:
        args = _parse(sys.argv[1:] if arguments is None else arguments)
        status: int = args.run(args)
        sys.stdout.flush()
    except UsageError as error:
        for line in str(error).split("\n"):
            say(f"ddllint: error: {line}")
        return 2
    except KeyboardInterrupt:
        return _INTERRUPTED
    except BrokenPipeError:
        # Python flushes standard output once more on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return _PIPE_CLOSED
    except OSError as error:
        say(f"ddllint: error: {error}")
        return 2
    except Exception as error:
        from ddllint.lint.registry import describe

        say(f"ddllint: internal error: {describe(error)}")
        return 2
    return status


def run() -> NoReturn:
    # A short run gains nothing from collections, least of all from the one at exit. Long ones
    # collect by themselves.
    gc.disable()
    try:
        status = main()
    except KeyboardInterrupt:
        status = _INTERRUPTED
    gc.freeze()
    sys.exit(status)
