"""Turns the action's inputs and event, which come as environment variables, into runs of ddllint."""

import argparse
import contextlib
import json
import os
import subprocess
import sys
from collections.abc import Sequence

from ddllint.base.errors import UsageError
from ddllint.cli.action.fetching import Clone
from ddllint.cli.streams import say, say_block
from ddllint.workspace.paths import git_root

_NO_FILES = "No files to check."
_SHIFT = b"[shifted-initializer]"
_WHERE = "if actions/checkout has a `path`, give it to this action as `working-directory`"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("step", choices=["install", "check", "diff"])


def run(args: argparse.Namespace) -> int:
    folder = _input("WORKING_DIRECTORY") or os.curdir
    if not os.path.isdir(folder):
        raise UsageError(f"the `working-directory` {folder} does not exist; run actions/checkout first")
    with contextlib.chdir(folder):
        _trust_the_checkout()
        return {"install": _install, "check": _check, "diff": _diff}[args.step]()


def _input(name: str) -> str:
    return os.environ.get(name, "").strip()


def _input_lines(name: str) -> list[str]:
    return [line.strip() for line in _input(name).splitlines() if line.strip()]


def _append(variable: str, text: str) -> None:
    with open(os.environ[variable], "a", encoding="utf-8") as file:
        file.write(text + "\n")


def _trust_the_checkout() -> None:
    """In a container job the files belong to another user, and git would refuse them."""
    own = os.environ.get("GIT_CONFIG_GLOBAL")
    usual = ["~/.config/git/config", "~/.gitconfig"] if "HOME" in os.environ else []
    included = [own] if own else usual
    path = os.path.join(os.environ["RUNNER_TEMP"], "ddllint.gitconfig")
    with open(path, "w", encoding="utf-8") as file:
        file.writelines(f"[include]\npath = {json.dumps(name, ensure_ascii=False)}\n" for name in included)
        file.write("[safe]\ndirectory = *\n")
    os.environ["GIT_CONFIG_GLOBAL"] = path


def _is_plugin_file(line: str) -> bool:
    """`lint/house.py` is one. `git+https://example.com/house.py` is a requirement."""
    return line.lower().endswith(".py") and "://" not in line


def _install() -> int:
    """Install the plugins that are requirements beside ddllint."""
    from importlib.metadata import version

    requirements = [line for line in _input_lines("PLUGINS") if not _is_plugin_file(line)]
    if not requirements:
        return 0
    # The pin keeps pip from replacing this ddllint by a package of that name from an index.
    pip = [sys.executable, "-I", "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.run([*pip, "--", f"ddllint=={version('ddllint')}", *requirements]).returncode:
        raise UsageError(
            "pip cannot install the `plugins`; give one on each line: a file that ends in `.py`, "
            "a package's folder that starts with `./`, or another requirement"
        )
    return 0


def _ddllint(arguments: Sequence[str]) -> subprocess.CompletedProcess[bytes]:
    plugins = [f"--plugin={line}" for line in _input_lines("PLUGINS") if _is_plugin_file(line)]
    paths = [
        os.path.join(os.curdir, path) if path.startswith("-") else path for path in _input_lines("PATHS")
    ]
    # -I keeps the modules of the repository that is being checked from being imported.
    command = [sys.executable, "-I", "-m", "ddllint", *arguments, *plugins, *paths]
    return subprocess.run(command, capture_output=True)


def _check() -> int:
    log, top = os.path.join(os.environ["RUNNER_TEMP"], "ddllint.sarif"), git_root(os.getcwd())
    with contextlib.suppress(FileNotFoundError):
        os.remove(log)
    against = _prepare_comparison(top)
    options = {"output-format": "sarif", "output-file": log, "against": against or _sparse_view(top)}
    options |= {"extend-select": _input("EXTEND_SELECT"), "fail-on": _input("FAIL_ON")}
    arguments = [f"--{name}={value}" for name, value in options.items() if value]
    if against and _input("ONLY_NEW") == "true":
        arguments.append("--only-new")
    done = _ddllint(["check", *arguments])
    # Only the history shows whether a shift only reverts an earlier one.
    if top and done.returncode == 1 and _SHIFT in done.stdout and Clone(top).fetch_history():
        done = _ddllint(["check", *arguments])
    sys.stdout.buffer.write(done.stdout)
    say_block(messages := done.stderr.decode("utf-8", "replace"))
    if _NO_FILES in messages.splitlines():  # An empty log would close every alert.
        raise UsageError(
            f"there is no file to check; see to `paths` and the config's `exclude`, and {_WHERE}"
        )
    if done.returncode < 2 and "\n" not in against:
        _append("GITHUB_OUTPUT", f"against={against}")
    if os.path.isfile(log):
        _append("GITHUB_OUTPUT", f"sarif-file={log}\ncheckout-path={top or os.getcwd()}")
        if not _is_in_merge_queue():
            _append("GITHUB_OUTPUT", "can-upload=true")
    return done.returncode


def _is_in_merge_queue() -> bool:
    """GitHub deletes a queue's refs as it moves on, so an upload to one may fail. They fire `push` too."""
    is_group = _input("EVENT_NAME") == "merge_group"
    return is_group or _input("REF").startswith("refs/heads/gh-readonly-queue/")


def _prepare_comparison(top: str | None) -> str:
    """The revision to compare with, or nothing. All that the comparison needs is fetched."""
    given, base, queued = _input("AGAINST"), _input("PULL_REQUEST_BASE"), _input("MERGE_GROUP_BASE")
    # A tag changes no branch, and its commit was judged when that was pushed.
    is_push = bool(_input("PUSH_BEFORE")) and not _input("REF").startswith("refs/tags/")
    needs_previous = is_push or _input("ONLY_NEW") == "true"
    if not (given or base or queued or needs_previous):
        return ""
    if top is None:
        raise UsageError(
            f"{os.getcwd()} is not a git checkout, so there is nothing to compare with; "
            f"install git before actions/checkout, and {_WHERE}"
        )
    clone = Clone(top, _input("DEFAULT_BRANCH"))
    if given:
        against = given
    elif base:
        against = _base_of_pull_request(clone, base)
    elif queued:
        against = clone.fetched(queued)
    else:
        against = _base_of_push(clone, _input("PUSH_BEFORE"))
    if against:
        clone.complete(against)
    return against


def _base_of_pull_request(clone: Clone, base: str) -> str:
    is_target = _input("EVENT_NAME") == "pull_request_target"
    against = clone.base_of_pull_request(base, _input("PULL_REQUEST_HEAD"), is_target)
    if against is None:
        _note(
            "The checkout does not have the pull request's changes, so nothing was compared. "
            "To compare them, run on the event `pull_request`, with the default `ref` of actions/checkout."
        )
    return against or ""


def _base_of_push(clone: Clone, before: str) -> str:
    """`before` is the branch's previous tip. For a new branch, GitHub gives zeros."""
    is_new = not before.strip("0")
    if against := clone.before_push(None if is_new else before):
        return against
    if not is_new:
        _note(f"The branch's previous tip, {before[:12]}, is gone, so only the last commit was compared.")
    elif _input("ONLY_NEW") != "true" and clone.is_on_default_branch():
        return ""  # The push has brought no commit that could be blamed.
    return clone.parent() or ""


def _sparse_view(top: str | None) -> str:
    """A comparison reads from git what a sparse checkout leaves out, so that no include looks missing."""
    if top is None or not (clone := Clone(top)).is_sparse():
        return ""
    clone.complete("HEAD")
    return "HEAD"


def _note(text: str) -> None:
    say(f"note: {text}")
    _append("GITHUB_STEP_SUMMARY", f"### DDL values\n\n{text}\n")


def _diff() -> int:
    done = _ddllint(["diff", "--output-format=markdown", f"--against={_input('AGAINST')}"])
    say_block(done.stderr.decode("utf-8", "replace"))
    if done.returncode > 1:
        return done.returncode
    _append("GITHUB_STEP_SUMMARY", done.stdout.decode("utf-8", "replace").rstrip("\n"))
    _append("GITHUB_OUTPUT", f"changed={'true' if done.returncode else 'false'}")
    return 0
