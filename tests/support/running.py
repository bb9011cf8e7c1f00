"""Runs the `ddllint` command, in the tests' own process or in a new one."""

import contextlib
import functools
import gc
import io
import os
import subprocess
import sys
from pathlib import Path
from unittest import mock

COMMAND = [sys.executable, "-m", "ddllint"]


def in_new_process(arguments, cwd, stdin, env):
    command = [*COMMAND, *arguments]
    return subprocess.run(command, cwd=cwd, input=stdin, capture_output=True, encoding="utf-8", env=env)


def in_this_process(arguments, cwd, stdin, env):
    from ddllint.cli.main import main

    data = {"stdin": (stdin or "").encode(), "stdout": b"", "stderr": b""}
    streams = {name: io.TextIOWrapper(io.BytesIO(data[name]), "utf-8") for name in data}
    with (
        contextlib.chdir(cwd),
        mock.patch.dict(os.environ, env, clear=True),
        mock.patch.multiple(sys, **streams),
        _isolated(),
    ):
        try:
            status = main(arguments)
        except SystemExit as stop:
            status = stop.code
    for stream in streams.values():
        stream.seek(0)
    output = streams["stdout"].read(), streams["stderr"].read()
    return subprocess.CompletedProcess([*COMMAND, *arguments], status, *output)


@contextlib.contextmanager
def _isolated():
    """Start a run as a new process would, and undo what it and its plugins did to the interpreter."""
    modules, frames, collecting = set(sys.modules), sys.getrecursionlimit(), gc.isenabled()
    _clear_caches()
    gc.disable()
    try:
        # Without bytecode, a plugin that a test rewrites within one second is read again.
        with mock.patch.multiple(sys, path=list(sys.path), path_importer_cache={}, dont_write_bytecode=True):
            yield
    finally:
        for name in sys.modules.keys() - modules:
            if not _is_installed(name):
                del sys.modules[name]
        sys.setrecursionlimit(frames)
        (gc.enable if collecting else gc.disable)()


def _is_installed(name):
    """Whether a module belongs to Python, ddllint or a library, and not to a plugin that a test wrote."""
    if name.startswith("ddllint_plugin_file_"):
        return False
    file = getattr(sys.modules[name], "__file__", None)
    is_own = name.partition(".")[0].partition("_")[0] == "ddllint"
    return is_own or not file or any(map(Path(file).is_relative_to, (sys.prefix, sys.base_prefix)))


def _clear_caches():
    for name in [name for name in sys.modules if name.startswith("ddllint")]:
        for function in _cached_functions(sys.modules[name]):
            function.cache_clear()


@functools.cache
def _cached_functions(module):
    return [item for item in vars(module).values() if isinstance(item, type(_cached_functions))]
