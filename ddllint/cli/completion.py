"""`ddllint completion`. The script is made from the parsers, so it has every command and option."""

import argparse
import re
from collections.abc import Iterator

from ddllint.cli import streams
from ddllint.cli.main import root_parser
from ddllint.lint.registry import Registry
from ddllint.lint.rule import groups

_SHELLS = ("bash", "zsh", "fish", "powershell")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("shell", choices=_SHELLS, help="the shell that will load the script")
    parser.epilog = 'For bash, add this line to ~/.bashrc: eval "$(ddllint completion bash)"'


def run(args: argparse.Namespace) -> int:
    import shtab

    parser, registry = root_parser(with_arguments=True), Registry()
    rules = sorted({name for rule in registry.rules.values() for name in groups(rule)})
    # What an argument takes is told by the name that the help gives it.
    paths = {"FILE": shtab.FILE, "PATH": shtab.FILE, "DIR": shtab.DIRECTORY}
    words = {"RULE": rules, "R,..": rules, "FORMAT": list(registry.formats)}
    for action in _actions(parser):
        if action.metavar in paths:
            vars(action)["complete"] = paths[str(action.metavar)]
        elif action.metavar in words and not action.choices:
            action.choices = words[str(action.metavar)]
    script = shtab.complete(parser, args.shell)
    if args.shell == "zsh":  # shtab's form of a repeated argument has zsh complete only the first.
        script = re.sub(r'(?m)^( +")\(\*\)::?', r"\1*:", script)
    streams.write(script + "\n")
    return 0


def _actions(parser: argparse.ArgumentParser) -> Iterator[argparse.Action]:
    for action in parser._actions:
        yield action
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from _actions(command)
