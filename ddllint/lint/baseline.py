"""A file of accepted findings, so that only new ones fail. The format is in docs/adoption.md."""

import json
import os
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping

from ddllint.base.atomic import write_atomically
from ddllint.base.errors import UsageError
from ddllint.base.source import display_path, system_path
from ddllint.lint.finding import Finding
from ddllint.lint.fingerprint import fingerprint

VERSION = 1
# (path, rule, fingerprint)
Entry = tuple[str, str, str]


class Baseline:
    """Paths in it are relative to its own folder, so it means the same from any working folder."""

    def __init__(self, path: str, must_exist: bool) -> None:
        self.path = path
        self.folder = os.path.dirname(os.path.realpath(path))
        self._stored = self._load()
        if self._stored is None and must_exist:
            raise UsageError(f"there is no baseline {path}; make it with --update-baseline")
        self.counts = Counter[Entry]() if self._stored is None else _parse(path, self._stored)

    def _load(self) -> bytes | None:
        try:
            with open(self.path, "rb") as file:
                return file.read()
        except FileNotFoundError:
            return None
        except OSError as error:
            raise UsageError(f"cannot read the baseline {self.path}: {error.strerror}") from None

    def entry(self, finding: Finding) -> Entry:
        path = display_path(finding.span.source.path, self.folder)
        return path, finding.rule, fingerprint(finding, self.folder)

    def file_of(self, entry: Entry) -> str:
        return os.path.normpath(os.path.join(self.folder, system_path(entry[0])))

    def update(
        self,
        findings: Iterable[Finding],
        checked: Mapping[str, Collection[str]],
        is_deleted: Callable[[str], bool],
    ) -> None:
        """Record `findings`. `checked` has the rules that ran on each file; entries for others stay."""
        ran = {display_path(path, self.folder): rules for path, rules in checked.items()}
        kept = {
            entry: count
            for entry, count in self.counts.items()
            if entry[1] not in ran.get(entry[0], ()) and not is_deleted(self.file_of(entry))
        }
        self.save(Counter(map(self.entry, findings)) | Counter(kept))

    def save(self, counts: Counter[Entry]) -> None:
        self.counts = counts
        entries = [
            {"path": path, "rule": rule, "fingerprint": mark, "count": count}
            for (path, rule, mark), count in sorted(self.counts.items())
        ]
        text = json.dumps({"version": VERSION, "findings": entries}, indent=2) + "\n"
        if self._stored and b"\r\n" in self._stored:
            text = text.replace("\n", "\r\n")
        try:
            os.makedirs(self.folder, exist_ok=True)
            self._replace(text.encode())
        except OSError as error:
            raise UsageError(f"cannot write the baseline {self.path}: {error.strerror}") from None

    def _replace(self, data: bytes) -> None:
        """Refuses to overwrite what another run has written since this one read the file."""
        refusal = f"the baseline {self.path} is left as it is"
        # Without a lock, two runs could both find the file unchanged.
        lock = os.path.realpath(self.path) + ".lock"
        try:
            open(lock, "xb").close()
        except FileExistsError:
            advice = f"run the command again, and if no other run is going on, delete {display_path(lock)}"
            raise UsageError(f"{refusal}: another run is writing it; {advice}") from None
        try:
            if self._load() != self._stored:
                raise UsageError(f"{refusal}: it changed while it was being checked; run the command again")
            write_atomically(self.path, data)
            self._stored = data
        finally:
            os.unlink(lock)


def _parse(path: str, data: bytes) -> Counter[Entry]:
    try:
        return _counts(json.loads(data))
    except json.JSONDecodeError as error:
        problem = _why_not_json(error)
    except UnicodeDecodeError:
        problem = "it is not UTF-8; save it as UTF-8"
    except (ValueError, RecursionError) as error:
        problem = str(error)
    raise UsageError(f"cannot use the baseline {path}: {problem}")


def _why_not_json(error: json.JSONDecodeError) -> str:
    from ddllint.base.parse_hints import likely_cause

    if not error.doc.strip():
        return "it is empty; delete it, and make it again with --update-baseline"
    if cause := likely_cause(error.doc, error.lineno):
        return cause
    if not error.doc[error.pos :].strip():
        return f"it is cut short at line {error.lineno}; restore it from version control"
    return f"it is not valid JSON, which has no comments and no trailing commas: {error}"


def _counts(document: object) -> Counter[Entry]:
    """Raises ValueError, with a message for the user, if the document is not a baseline."""
    if not isinstance(document, dict) or "version" not in document:
        raise ValueError("it is not a ddllint baseline, which has `version` and `findings`")
    version, entries = document["version"], document.get("findings")
    if not isinstance(version, int | float):
        raise ValueError(f"`version` is {json.dumps(version)}, but must be a number without quotes")
    if version != VERSION:
        raise ValueError(f"it has version {version}; this ddllint reads {VERSION}")
    if not isinstance(entries, list):
        raise ValueError("`findings` must be a list")
    counts = Counter[Entry]()
    for number, entry in enumerate(entries, 1):
        for key in ("path", "rule", "fingerprint", "count"):
            if not isinstance(entry, dict) or entry.get(key) is None:
                raise ValueError(f"entry {number} of `findings` has no `{key}`")
        # A tool that rewrites JSON may have made it `1.0` or `"1"`.
        count = str(entry["count"]).removesuffix(".0")
        if not count.isdecimal():
            shown = json.dumps(entry["count"])
            raise ValueError(f"`count` is {shown} in entry {number}, but must be a whole number")
        counts[str(entry["path"]), str(entry["rule"]), str(entry["fingerprint"])] += int(count)
    return counts
