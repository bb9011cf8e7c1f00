"""Finds the commits that the text under check may have come from, in a merge, a rebase or a push."""

import os
import re
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

from ddllint.workspace.commits import PRE_COMMIT, find_commit, git_output, merge_base, resolve, try_git
from ddllint.workspace.git import decoded_name

# Each further origin costs one more evaluation of every changed root.
_MAX_MERGES = 4
_MAX_REBASES = 3
_DEFAULT_BRANCHES = [
    f"refs/{place}/{name}" for place in ("heads", "remotes/*") for name in ("main", "master")
]
# The subject of a reflog entry, like `pull --rebase file:///url main (finish): returning to refs/heads/x`.
# Only its first `: ` counts, since a commit's message may follow.
_REBASE_STEP = r"(?:(?!: ).)* (?:\((start|finish)\)|(finish)ed): (.*)"


class _ReflogEntry(NamedTuple):
    commit: str
    # `start` or `finish` for those steps of a rebase, and otherwise empty.
    step: str = ""
    # What follows the step. For the finish of a rebase, it names the branch.
    detail: str = ""


class Origin(NamedTuple):
    """A commit to compare with."""

    commit: str
    # What to give to `--against` to compare with it. Empty if the default does.
    option: str = ""
    # Whether the findings that it has are old ones. False for a commit that is itself being pushed or merged.
    is_accepted: bool = True


def find_origins(top: str, revision: str) -> list[Origin]:
    """The commits to compare with for `--against revision`, its own first. A new repository has none."""
    if revision == PRE_COMMIT and (pushed := pushed_commit(top)):
        return _of_push(top, pushed)
    commit = find_commit(top, "HEAD" if revision == PRE_COMMIT else revision)
    if commit is None:
        return []
    head = commit if revision in ("HEAD", PRE_COMMIT) else resolve(top, "HEAD")
    if commit == head:
        return _distinct(map(Origin, [commit, *being_merged(top)]))
    parents = _merged_since(top, head, [commit]) if head else []
    merged = [Origin(parent, revision, is_accepted=False) for parent in parents]
    return _distinct([Origin(commit, revision), *merged])


def pushed_commit(top: str) -> str | None:
    """The commit that pre-commit asks about, before a push or with `--to-ref`. It need not be checked out."""
    name = os.environ.get("PRE_COMMIT_TO_REF") or os.environ.get("PRE_COMMIT_LOCAL_BRANCH")
    return find_commit(top, name) if name else None


def before_push(top: str, pushed: str) -> str | None:
    """The latest commit that the push has in common with the remote's tip. None if all of it is new."""
    start = os.environ.get("PRE_COMMIT_FROM_REF")
    return merge_base(top, find_commit(top, start), pushed) if start else None


def being_merged(top: str) -> list[str]:
    """The other side of a merge, a cherry-pick, a revert or a rebase that is waiting for its commit."""
    # When git runs the hook `pre-merge-commit`, only the name of a variable has the other parent.
    names = [name[len("GITHEAD_") :].lower() for name in os.environ if name.startswith("GITHEAD_")]
    folder = os.path.join(top, decoded_name(git_output(top, ["rev-parse", "--git-dir"]).rstrip(b"\r\n")))
    # MERGE_HEAD is always a file, and may name several commits. Only git can read the other refs.
    names += _text(os.path.join(folder, "MERGE_HEAD")).split()
    names += ["CHERRY_PICK_HEAD", "REVERT_HEAD^"]
    # REBASE_HEAD may outlast its rebase.
    if any(os.path.isdir(os.path.join(folder, name)) for name in ("rebase-merge", "rebase-apply")):
        names.append("REBASE_HEAD")
    names += re.findall(r"(?m)^commit (\w+)", _text(os.path.join(folder, "SQUASH_MSG")))[:1]
    answers = _lines(top, ["cat-file", "--batch-check=%(objectname)"], [f"{one}^{{commit}}" for one in names])
    return [answer for answer in answers if answer.isalnum()]  # The others are `NAME missing`.


def _text(path: str) -> str:
    try:
        with open(path, encoding="utf-8", errors="replace") as file:
            return file.read()
    except FileNotFoundError:
        return ""


def _merged_since(top: str, tip: str, known: Sequence[str]) -> list[str]:
    """The parents of the latest merges up to `tip`, less those that are ancestors of a `known` commit."""
    listing = _lines(top, ["rev-list", "--parents", "--stdin"], [tip, *(f"^{commit}" for commit in known)])
    parents = {line.split()[0]: line.split()[1:] for line in listing}
    merges = [own for own in parents.values() if len(own) > 1]
    merged = chain.from_iterable(merges[:_MAX_MERGES])
    if parents.get(tip) == []:  # A shallow clone hides the parents, which may be there all the same.
        header = git_output(top, ["cat-file", "commit", tip]).partition(b"\n\n")[0].decode("utf-8", "replace")
        hidden = re.findall(r"(?m)^parent (\w+)", header)
        return hidden if len(hidden) > 1 else []
    return [commit for commit in merged if commit in parents]


def _of_push(top: str, pushed: str) -> list[Origin]:
    """The published commits that a push builds on, and the branch as it was before a merge or a rebase."""
    name = os.environ.get("PRE_COMMIT_FROM_REF")
    start = find_commit(top, name) if name else None
    if start is None or start == pushed:
        return [Origin(pushed)]
    published = [start, *_published_tips(top, pushed)]
    listing = _lines(top, ["rev-list", "--boundary", "--stdin"], [pushed, *(f"^{one}" for one in published)])
    boundary = [line[1:] for line in listing if line.startswith("-")]
    common = merge_base(top, start, pushed)
    bases = _lines(top, ["merge-base", "--independent", *(boundary or [common or start])])
    # After a rebase the remote's old tip is no ancestor, and has the lists as they were written.
    accepted = bases if common == start else [*bases, start]
    others = [*_merged_since(top, pushed, published), *_before_rebases(top, start, set(listing))]
    return _distinct(Origin(commit, commit[:12], commit in accepted) for commit in (*accepted, *others))


def _published_tips(top: str, pushed: str) -> list[str]:
    """The tips of the default branches that lack `pushed`. In a push, those of all remote branches too."""
    is_push = bool(os.environ.get("PRE_COMMIT_REMOTE_NAME"))
    refs = [*_DEFAULT_BRANCHES, "refs/remotes" if is_push else "refs/remotes/*/HEAD"]
    return _lines(top, ["for-each-ref", "--format=%(objectname)", f"--no-contains={pushed}", *refs])


def _before_rebases(top: str, start: str, pushed: Container[str]) -> list[str]:
    """The tips that the pushed branch had before its latest rebases, from the reflog."""
    found = []
    for entry, earlier in pairwise(_reflog(top, _pushed_branch(top))):
        if entry.commit == start:
            break
        if entry.step == "finish":
            found.append(earlier.commit)
    return [*dict.fromkeys([*found, *_rebased_elsewhere(top, pushed)])][:_MAX_REBASES]


def _pushed_branch(top: str) -> str | None:
    name = os.environ.get("PRE_COMMIT_LOCAL_BRANCH")
    command = ["rev-parse", "--symbolic-full-name", "--verify", "--end-of-options"]
    return decoded_name((try_git(top, [*command, name]) or b"").strip()) if name else None


def _rebased_elsewhere(top: str, pushed: Container[str]) -> Iterator[str]:
    """The tips before the rebases that made the `pushed` commits, on whichever branch.

    `topic` may be rebased, merged into `main` and deleted. Then only the reflog of HEAD has its old tip.
    """
    # The newest entry comes first, so the finish of a rebase is seen before its start.
    branches, is_inside = set(), False
    for entry, earlier in pairwise(_reflog(top, "HEAD")):
        if entry.step == "finish" and (entry.commit in pushed or entry.detail in branches):
            branches.add(entry.detail)
            is_inside = True
        elif entry.step == "start" and is_inside:
            is_inside = False
            yield earlier.commit


def _reflog(top: str, ref: str | None) -> Iterator[_ReflogEntry]:
    """The latest commits of a branch or of HEAD, the newest first."""
    command = ["log", "--walk-reflogs", "--no-show-signature", "--max-count=300", "--format=%H %gs"]
    listing = try_git(top, [*command, "--end-of-options", ref, "--"]) if ref else None
    for line in (listing or b"").splitlines():
        commit, _, subject = decoded_name(line).partition(" ")
        if found := re.fullmatch(_REBASE_STEP, subject):
            yield _ReflogEntry(commit, found[1] or found[2], found[3])
        else:
            yield _ReflogEntry(commit)


def _lines(top: str, arguments: Sequence[str], stdin: Iterable[str] = ()) -> list[str]:
    return git_output(top, arguments, "".join(f"{line}\n" for line in stdin).encode()).decode().splitlines()


def _distinct(origins: Iterable[Origin]) -> list[Origin]:
    found: dict[str, Origin] = {}
    for origin in origins:
        found.setdefault(origin.commit, origin)
    return list(found.values())
