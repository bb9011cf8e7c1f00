"""The commits that changed source files, as far as the clone has them. One walk serves a whole run."""

import os
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ddllint.workspace.commits import try_git
from ddllint.workspace.git import path_of

# How many changes of source files are looked at, back from a revision.
_MAX_COMMITS = 5_000


class Change(NamedTuple):
    """The files in which a commit differs from one of its parents."""

    commit: str
    parent: str
    is_merge: bool
    paths: set[str]
    # Whether the history ends before the parent.
    is_at_start: bool = False


class History:
    """The commits up to `tip`, without those that the `known` commits contain."""

    def __init__(self, top: str, tip: str, known: Sequence[str] = ()) -> None:
        self._top, self.tip, self._known = top, tip, known
        self._by_suffix: dict[str, list[Change]] = {}
        self._parents: dict[str, list[str]] = {}
        self._ancestors: dict[str, set[str]] = {}

    def is_merge(self, commit: str) -> bool:
        return len(self._parents.get(commit, ())) > 1

    def ancestors(self, commit: str) -> set[str]:
        """Those that `changes` has walked through."""
        if commit not in self._ancestors:
            found, pending = set[str](), [commit]
            while pending:
                fresh = set(self._parents.get(pending.pop(), ())) - found
                found |= fresh
                pending += fresh
            self._ancestors[commit] = found
        return self._ancestors[commit]

    def changes(self, paths: Iterable[str]) -> list[Change]:
        """The changes of all files that have the suffix of one of `paths`, the latest first."""
        found = []
        for suffix in sorted({os.path.splitext(path)[1].lower() for path in paths}):
            if suffix not in self._by_suffix:
                self._by_suffix[suffix] = self._walk(f":(icase)*{suffix}")
            found += self._by_suffix[suffix]
        return found

    def _walk(self, pattern: str) -> list[Change]:
        commits, changes = self._commits(pattern), []
        self._parents |= commits
        for commit, parents in commits.items():
            for parent in parents:
                is_outside = bool(self._known) and parent not in commits
                changes.append(Change(commit, parent, len(parents) > 1, set(), is_outside))
        pairs = "".join(f"{change.commit} {change.parent}\n" for change in changes).encode()
        command = ["diff-tree", "--stdin", "--always", "-r", "-z", "--no-renames", "--", pattern]
        output = try_git(self._top, command, pairs) if changes else None
        # Each pair gives its commit's name, and then for each file `:modes and ids` and its path.
        words, at = iter((output or b"").split(b"\0")), -1
        for word in words:
            if word.startswith(b":"):
                changes[at].paths.add(path_of(self._top, next(words)))
            else:
                at += 1
        return changes

    def _commits(self, pattern: str) -> dict[str, list[str]]:
        """Each with its parents."""
        if self._known:
            options = ["--topo-order", self.tip, "--not", *self._known, "--"]
        else:
            options = ["--full-history", f"--max-count={_MAX_COMMITS}", self.tip, "--", pattern]
        listing = try_git(self._top, ["rev-list", "--format=%H %P", *options]) or b""
        lines = [line.split() for line in listing.decode().splitlines() if not line.startswith("commit ")]
        return {commit: parents for commit, *parents in lines}


def branch_tips(top: str) -> bytes:
    """The commit of each local branch, one on a line."""
    return try_git(top, ["for-each-ref", "--format=%(objectname)", "refs/heads"]) or b""


def commits_since(top: str, tips: bytes) -> list[str]:
    """The commits that the local branches have gained since they had these `tips`, the oldest first."""
    excluded = b"".join(b"^%s\n" % tip for tip in tips.split())
    listing = try_git(top, ["rev-list", "--reverse", "--ignore-missing", "--branches", "--stdin"], excluded)
    return (listing or b"").decode().split()
