"""Finds the commit that `--against` names, or says what to fetch."""

import os
import re
from collections.abc import Sequence

from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.workspace.git import run_git
from ddllint.workspace.paths import is_checkout

# Stands for the start of the range that pre-commit was given, and otherwise for HEAD.
PRE_COMMIT = ":pre-commit"


def git_output(top: str, arguments: Sequence[str], stdin: bytes = b"") -> bytes | None:
    """None if the command fails."""
    run = run_git(top, arguments, stdin)
    if run is None:
        raise UsageError("comparing with a revision needs git, which is not on the PATH")
    return None if run.returncode else run.stdout


def find_commit(top: str, revision: str) -> str | None:
    """The commit's full name, or None where there is no commit yet. `A...B` is their merge base."""
    if not is_checkout(top):
        raise UsageError(f"{display_path(top)} is not in a git repository, so it has no earlier revision")
    if revision == PRE_COMMIT:
        start, end = (os.environ.get(f"PRE_COMMIT_{name}_REF") or "HEAD" for name in ("FROM", "TO"))
        # pre-commit itself takes the files that differ from the merge base, if there is one.
        return (start != end and _merge_base(top, start, end)) or find_commit(top, start)
    start, dots, end = revision.partition("...")
    if not dots and re.fullmatch(r"[^:]*\.\.[^:]*", revision):
        start = revision.partition("..")[0] or "HEAD"
        raise UsageError(f"`{revision}` is a range; give `{start}`, or `{start}...` for the merge base")
    commit = _merge_base(top, start or "HEAD", end or "HEAD") if dots else _commit(top, revision)
    if commit is not None:
        return commit
    probe = run_git(top, ["rev-parse", "--is-shallow-repository"])
    if probe is not None and probe.returncode:
        reason = probe.stderr.decode("utf-8", "replace").strip().partition("\n")[0].removeprefix("fatal: ")
        raise UsageError(f"git cannot read the repository at {display_path(top)}: {reason}")
    if revision == "HEAD" or not git_output(top, ["rev-list", "--max-count=1", "--all"]):
        return None
    is_shallow = probe is not None and probe.stdout.strip() == b"true"
    unknown = next((name for name in (start, end) if name and not _commit(top, name)), None)
    raise UsageError(_advice(top, revision, unknown, is_shallow))


def _commit(top: str, name: str) -> str | None:
    found = git_output(top, ["rev-parse", "--verify", "--quiet", "--end-of-options", f"{name}^{{commit}}"])
    text = (found or b"").decode().strip()
    return text if text.isalnum() else None  # `^HEAD` is echoed with its mark.


def _merge_base(top: str, one: str, other: str) -> str | None:
    commits = [commit for name in (one, other) if (commit := _commit(top, name))]
    found = git_output(top, ["merge-base", *commits]) if len(commits) == 2 else None
    return found.decode().strip() if found else None


def _advice(top: str, revision: str, unknown: str | None, is_shallow: bool) -> str:
    problem = f"unknown revision `{unknown or revision}`"
    if unknown is None and revision:
        problem = f"the two ends of `{revision}` have no commit in common"
    name = re.split(r"[~^]|@\{", unknown or "")[0]
    can_be_fetched = re.fullmatch(r"\w[\w./+-]*", name) and not _commit(top, name)
    fetch = _fetch_command(top, name) if can_be_fetched else "git fetch"
    if is_shallow:
        command = fetch.replace("fetch", "fetch --unshallow", 1)
        checkout = "in GitHub Actions, give actions/checkout `fetch-depth: 0`"
        return f"{problem} in this shallow clone; get the history with `{command}`, or {checkout}"
    return f"{problem}; check its spelling, or get it with `{fetch}`"


def _fetch_command(top: str, name: str) -> str:
    """One that makes the name known, also in a clone of a single branch."""
    remotes = (git_output(top, ["remote"]) or b"").decode("utf-8", "replace").split()
    remote, _, branch = name.partition("/")
    if remote in remotes and branch:
        return f"git fetch {remote} {branch}:refs/remotes/{name}"
    remote = "origin" if "origin" in remotes or not remotes else remotes[0]
    return f"git fetch {remote} {name}" + ("" if re.fullmatch("[0-9a-f]{7,}", name) else f":{name}")
