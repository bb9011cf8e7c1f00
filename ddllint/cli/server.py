"""`ddllint server`."""

import argparse
import importlib.util
import os
import sys
from typing import BinaryIO

from ddllint.base.errors import UsageError
from ddllint.cli.options import add_source_options, options_from
from ddllint.lint.registry import Registry


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--stdio", action="store_true", help="changes nothing; some editors pass it")
    add_source_options(parser, stdin=False)


def run(args: argparse.Namespace) -> int:
    _require_pygls()
    from ddllint.server.app import serve

    options = options_from(args)
    incoming, outgoing = _take_streams()
    registry = Registry(options.plugins)
    registry.rules.load_all()  # The server's threads then only read them.
    if args.language is not None:
        registry.require_language(args.language, "--language")
    return serve(options, registry, incoming, outgoing)


def _require_pygls() -> None:
    try:
        found = importlib.util.find_spec("pygls.lsp.server") is not None
    except ImportError:
        found = False
    if not found:
        raise UsageError('the server needs pygls 2 or later: run `pip install ".[server]"` in the checkout')


def _take_streams() -> tuple[BinaryIO, BinaryIO]:
    """Keep the protocol's streams to ourselves, so that what a plugin prints goes to standard error."""
    incoming, outgoing = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    sys.stdout = sys.stderr
    return incoming, outgoing
