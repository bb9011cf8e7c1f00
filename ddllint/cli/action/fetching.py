"""Fetches what a comparison needs into a shallow, partial or sparse clone. Nothing else ever fetches."""

import os
import posixpath
import re
import subprocess
from collections.abc import Sequence
from functools import cached_property

from ddllint.base.errors import UsageError
from ddllint.workspace.programs import find_program

_FETCH = ["fetch", "--quiet", "--no-tags", "--no-recurse-submodules"]
_DEEPENINGS = [1, 30, 1000]
# The commits whose files a partial clone is given. Each costs a request.
_MAX_EDITS = 50
_SOURCES = re.compile(r"(?i)\.(ddl|o?expl|toml)$|(^|/)\.git(attributes|ignore|modules)$")
_ALL_HISTORY = "give actions/checkout `fetch-depth: 0`"


class Clone:
    """The job's checkout. The name of the `default_branch` is used only if the remote does not answer."""

    def __init__(self, top: str, default_branch: str = "") -> None:
        self.top, self._default_branch = top, default_branch or "HEAD"

    def base_of_pull_request(self, base: str, tip: str, is_target: bool) -> str | None:
        """The commit to compare with. None if the base is checked out, as for `pull_request_target`."""
        head, parents = self._commit("HEAD"), self._parents("HEAD")
        if len(parents) == 2 and parents[1] == tip:
            # GitHub's trial merge may have a newer base than the event names.
            return self.fetched(parents[0], "give actions/checkout `fetch-depth: 2`")
        if is_target and head != tip:
            return None
        common = self._merge_base(self.fetched(base), "HEAD")
        if common is None:
            raise UsageError(
                f"cannot find the commit from which the pull request has branched; {_ALL_HISTORY}"
            )
        return None if common == head else common

    def before_push(self, before: str | None) -> str | None:
        """The commit to compare a push with: `before`, the branch's previous tip.

        For a new branch, or a push that brings in commits of the default branch, it is the commit where the
        branch parts from the default branch. None if neither commit can be found.
        """
        fork = self._fork_from_default_branch()
        if before is None:
            return fork
        if self._commit(before) or self._fetch([before]):
            return before if fork is None or self._merge_base(fork, before) == fork else fork
        if self._default_tip is None and self._is_shallow():
            raise UsageError(f"cannot fetch {before[:12]}, the branch's previous tip; {_ALL_HISTORY}")
        return fork

    def parent(self) -> str | None:
        parents = self._parents("HEAD")
        return self.fetched(parents[0], "give actions/checkout `fetch-depth: 2`") if parents else None

    def is_on_default_branch(self) -> bool:
        return self._last_on_default_branch == self._commit("HEAD")

    def _fork_from_default_branch(self) -> str | None:
        return None if self.is_on_default_branch() else self._last_on_default_branch

    @cached_property
    def _last_on_default_branch(self) -> str | None:
        """The latest commit that the checkout shares with that branch. None if the branch is unknown."""
        tip = self._default_tip or self._commit(f"refs/remotes/origin/{self._default_branch}")
        if tip is None or not (self._commit(tip) or self._fetch([tip])):
            return None
        return self._merge_base(tip, "HEAD")

    @cached_property
    def _default_tip(self) -> str | None:
        """None if the remote does not answer, as a private one under `persist-credentials: false`."""
        return (self._git("ls-remote", "origin", "HEAD") or "").partition("\t")[0] or None

    def fetch_history(self) -> bool:
        """Whether a shallow clone has been given the rest of its commits."""
        head = self._commit("HEAD") if self._is_shallow() else None
        return head is not None and self._git(*_FETCH, "--unshallow", "origin", head) is not None

    def is_sparse(self) -> bool:
        return self._git("config", "--type=bool", "core.sparseCheckout") == "true"

    def fetched(self, commit: str, advice: str = _ALL_HISTORY) -> str:
        if not self._commit(commit) and not self._fetch([commit]):
            raise UsageError(f"cannot fetch the commit {commit[:12]}, which the comparison needs; {advice}")
        return commit

    def complete(self, revision: str) -> None:
        """Fetch the commits since a revision, the parents of a merge, and their files and submodules."""
        base, head, parents = self._commit(revision), self._commit("HEAD"), self._parents("HEAD")
        if base is None or head is None:
            return  # ddllint says what is wrong with the name.
        merged = parents if len(parents) > 1 and base != head else []
        for parent in merged:
            self.fetched(parent, "give actions/checkout `fetch-depth: 2`")
        if merged:  # The branch may have merges of its own, which only its history shows.
            self._merge_base(*merged[:2])
        # One commit may add a list, and a later one change its struct.
        self._merge_base(base, head)
        since = ["rev-list", "--parents", f"{base}..{head}"]
        merges = self._git(*since, "--merges", "--max-count=4") or ""
        edits = self._git(*since, f"--max-count={_MAX_EDITS}", "--", ":(icase)*.ddl") or ""
        for commit in dict.fromkeys([base, head, *merged, *merges.split(), *edits.split()]):
            self._fetch_files(commit)
        self._fetch_submodules(base)

    def _merge_base(self, one: str, other: str) -> str | None:
        """The merge base of two commits. A shallow clone is deepened in growing steps until it has one."""
        tips = [commit for name in (one, other) if (commit := self._commit(name))]
        for option in [*(f"--deepen={depth}" for depth in _DEEPENINGS), "--unshallow"]:
            if (found := self._git("merge-base", *tips)) or not self._is_shallow():
                return found
            if self._git(*_FETCH, option, "origin", *tips) is None:
                return None
        return self._git("merge-base", *tips)

    def _fetch_files(self, commit: str) -> None:
        """In a partial clone, fetch a commit's sources and configs, and the files that they include."""
        listing = self._git("rev-list", "--objects", "--missing=print", "--no-walk", commit) or ""
        if not (missing := set(re.findall(r"(?m)^\?(\w+)", listing))):
            return
        entries = re.findall(
            r"\d+ blob (\w+)\t([^\0]*)", self._git("ls-tree", "-rz", "--full-tree", commit) or ""
        )
        self._fetch_blobs([id for id, path in entries if id in missing and _SOURCES.search(path)])
        written = self._git("grep", "-hoaE", "<[^<>]+>", commit, "--", ":(icase)*.ddl") or ""
        included = {re.split(r"[/\\:<]", name)[-1].rstrip(">").lower() for name in written.splitlines()}
        others = ((id, path) for id, path in entries if id in missing and not _SOURCES.search(path))
        self._fetch_blobs([id for id, path in others if posixpath.basename(path).lower() in included])

    def _fetch_blobs(self, ids: Sequence[str]) -> None:
        command = [
            "-c",
            "fetch.negotiationAlgorithm=noop",
            *_FETCH,
            "--filter=blob:none",
            "--stdin",
            "origin",
        ]
        if ids and self._git(*command, stdin="\n".join(ids) + "\n") is None:
            raise UsageError(
                "cannot fetch the earlier files; run actions/checkout without `filter` and `sparse-checkout`"
            )

    def _fetch_submodules(self, commit: str) -> None:
        """Fetch the submodules as `commit` has them. If one fails, the check says so where it matters."""
        listing = self._git("ls-tree", "-rz", "--full-tree", commit) or ""
        for id, path in re.findall(r"160000 commit (\w+)\t([^\0]*)", listing):
            inner = Clone(os.path.join(self.top, path))
            if os.path.exists(os.path.join(inner.top, ".git")) and (inner._commit(id) or inner._fetch([id])):
                inner._fetch_files(id)
                inner._fetch_submodules(id)

    def _fetch(self, commits: Sequence[str]) -> bool:
        depth = ["--depth=1"] if self._is_shallow() else []
        return self._git(*_FETCH, *depth, "--end-of-options", "origin", *commits) is not None

    def _is_shallow(self) -> bool:
        return self._git("rev-parse", "--is-shallow-repository") == "true"

    def _commit(self, name: str) -> str | None:
        """The commit of that name, if the clone has it. A partial clone is kept from fetching it."""
        verify = ["rev-parse", "--verify", "--quiet", "--end-of-options", f"{name}^{{commit}}"]
        return self._git(*verify, is_offline=True)

    def _parents(self, name: str) -> list[str]:
        """The parents of a commit, even those that a shallow clone hides."""
        return re.findall(
            r"(?m)^parent (\w+)", (self._git("cat-file", "commit", name) or "").partition("\n\n")[0]
        )

    def _git(self, *arguments: str, stdin: str = "", is_offline: bool = False) -> str | None:
        program = find_program("git")
        if program is None:
            raise UsageError(
                "comparing needs git, which is not on the PATH; install it before actions/checkout"
            )
        offline = {"GIT_NO_LAZY_FETCH": "1", "GIT_ALLOW_PROTOCOL": ""} if is_offline else {}
        environment = {**os.environ, "GIT_TERMINAL_PROMPT": "0", **offline}
        run = subprocess.run(
            [program, *arguments], cwd=self.top, env=environment, input=stdin.encode(), capture_output=True
        )
        return None if run.returncode else os.fsdecode(run.stdout).strip()
