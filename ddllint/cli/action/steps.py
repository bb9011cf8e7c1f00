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
    parser.add_argument("step", choices=["check", "diff"])


def run(args: argparse.Namespace) -> int:
    folder = _input("WORKING_DIRECTORY") or os.curdir
    if not os.path.isdir(folder):
        raise UsageError(f"the `working-directory` {folder} does not exist; run actions/checkout first")
    with contextlib.chdir(folder):
        _trust_the_checkout()
        return _check() if args.step == "check" else _diff()


def _input(name: str) -> str:
    return os.environ.get(name, "").strip()


def _append(variable: str, text: str) -> None:
    with open(os.environ[variable], "a", encoding="utf-8") as file:
        file.write(text + "\n")


def _trust_the_checkout() -> None:
    """In a container job the files belong to another user, and git would refuse them."""
    own = os.environ.get("GIT_CONFIG_GLOBAL")
    included = [own] if own else ["~/.config/git/config", "~/.gitconfig"] * ("HOME" in os.environ)
    path = os.path.join(os.environ["RUNNER_TEMP"], "ddllint.gitconfig")
    with open(path, "w", encoding="utf-8") as file:
        file.writelines(f"[include]\npath = {json.dumps(name, ensure_ascii=False)}\n" for name in included)
        file.write("[safe]\ndirectory = *\n")
    os.environ["GIT_CONFIG_GLOBAL"] = path


def _ddllint(arguments: Sequence[str]) -> subprocess.CompletedProcess[bytes]:
    paths = [line.strip() for line in _input("PATHS").splitlines()]
    paths = [os.path.join(os.curdir, path) if path.startswith("-") else path for path in paths if path]
    # -I keeps the modules of the repository that is being checked from being imported.
    return subprocess.run([sys.executable, "-I", "-m", "ddllint", *arguments, *paths], capture_output=True)


def _check() -> int:
    log, top = os.path.join(os.environ["RUNNER_TEMP"], "ddllint.sarif"), git_root(os.getcwd())
    with contextlib.suppress(FileNotFoundError):
        os.remove(log)
    against = _prepare_comparison(top)
    options = {"output-format": "sarif", "output-file": log, "against": against or _sparse_view(top)}
    options |= {"extend-select": _input("EXTEND_SELECT"), "fail-on": _input("FAIL_ON")}
    arguments = [f"--{name}={value}" for name, value in options.items() if value]
    arguments += ["--only-new"] * bool(against and _input("ONLY_NEW") == "true")
    done = _ddllint(["check", *arguments])
    # Only the history shows whether a shift is the repair of an earlier one.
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
    return done.returncode


def _prepare_comparison(top: str | None) -> str:
    """The revision to compare with, or nothing. All that the comparison needs is fetched."""
    given, base, queued = _input("AGAINST"), _input("PULL_REQUEST_BASE"), _input("MERGE_GROUP_BASE")
    needs_previous = _input("ONLY_NEW") == "true"
    if not (given or base or queued or needs_previous):
        return ""
    if top is None:
        raise UsageError(
            f"{os.getcwd()} is not a git checkout, so there is nothing to compare with; {_WHERE}"
        )
    clone = Clone(top)
    if given:
        against = given
    elif base:
        is_target = _input("EVENT_NAME") == "pull_request_target"
        against = (
            clone.base_of_pull_request(base, _input("PULL_REQUEST_HEAD"), is_target) or _nothing_compared()
        )
    else:
        against = clone.fetched(queued) if queued else clone.before_push(_input("PUSH_BEFORE"))
    if against:
        clone.complete(against)
    return against


def _sparse_view(top: str | None) -> str:
    """A comparison reads from git what a sparse checkout leaves out, so that no include looks missing."""
    if top is None or not (clone := Clone(top)).is_sparse():
        return ""
    clone.complete("HEAD")
    return "HEAD"


def _nothing_compared() -> str:
    note = "The checkout does not have the pull request's changes, so nothing was compared."
    advice = "To compare them, run on the event `pull_request`, with the default `ref` of actions/checkout."
    say(f"note: {note} {advice}")
    _append("GITHUB_STEP_SUMMARY", f"### DDL values\n\n{note} {advice}")
    return ""


def _diff() -> int:
    done = _ddllint(["diff", "--output-format=markdown", f"--against={_input('AGAINST')}"])
    say_block(done.stderr.decode("utf-8", "replace"))
    if done.returncode > 1:
        return done.returncode
    _append("GITHUB_STEP_SUMMARY", done.stdout.decode("utf-8", "replace").rstrip("\n"))
    _append("GITHUB_OUTPUT", f"changed={'true' if done.returncode else 'false'}")
    return 0
