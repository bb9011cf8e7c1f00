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
        self.counts: Counter[Entry] = Counter()
        self.line_end = "\n"
        try:
            with open(path, "rb") as file:
                data = file.read()
            self._read(json.loads(data))
            self.line_end = "\r\n" if b"\r\n" in data else "\n"
        except FileNotFoundError:
            if must_exist:
                raise UsageError(f"there is no baseline {path}; make it with --update-baseline") from None
        except OSError as error:
            raise UsageError(f"cannot read the baseline {path}: {error.strerror}") from None
        except (ValueError, KeyError, TypeError, RecursionError) as error:
            raise UsageError(f"{path} is not a ddllint baseline ({type(error).__name__}: {error})") from None

    def _read(self, document: dict[str, object]) -> None:
        version, entries = document["version"], document["findings"]
        if version != VERSION:
            raise UsageError(f"the baseline {self.path} has version {version}; this ddllint reads {VERSION}")
        if not isinstance(entries, list):
            raise TypeError("`findings` is not a list")
        for entry in entries:
            self.counts[str(entry["path"]), str(entry["rule"]), str(entry["fingerprint"])] += int(
                entry["count"]
            )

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
        try:
            write_atomically(self.path, text.replace("\n", self.line_end).encode())
        except OSError as error:
            raise UsageError(f"cannot write the baseline {self.path}: {error.strerror}") from None
