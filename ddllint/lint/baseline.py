"""A file of accepted findings, so that only new ones fail. The format is in docs/adoption.md."""

import json
import os
from collections import Counter
from collections.abc import Collection, Iterable

from ddllint.atomic import write_atomically
from ddllint.errors import UsageError
from ddllint.lint.finding import Finding
from ddllint.lint.fingerprint import fingerprint
from ddllint.source import display_path, system_path

VERSION = 1
# (path, rule, fingerprint)
Entry = tuple[str, str, str]


class Baseline:
    """Paths in it are relative to its own folder, so it means the same from any working folder."""

    def __init__(self, path: str, must_exist: bool) -> None:
        self.path = path
        self.folder = os.path.dirname(os.path.realpath(path))
        self.counts: Counter[Entry] = Counter()
        try:
            with open(path, "rb") as file:
                self._read(json.load(file))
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

    def _entry(self, finding: Finding) -> Entry:
        path = display_path(finding.span.source.path, self.folder)
        return path, finding.rule, fingerprint(finding, self.folder)

    def new(self, findings: Iterable[Finding]) -> list[Finding]:
        left, new = self.counts.copy(), []
        for finding in findings:
            entry = self._entry(finding)
            left[entry] -= 1
            if left[entry] < 0:
                new.append(finding)
        return new

    def update(self, findings: Iterable[Finding], paths: Iterable[str], rules: Collection[str]) -> None:
        """Record `findings`. Entries for files and rules that were not checked this time stay."""
        checked = {display_path(path, self.folder) for path in paths}
        self.counts = Counter(map(self._entry, findings)) | Counter(
            {
                (path, rule, mark): count
                for (path, rule, mark), count in self.counts.items()
                if not (path in checked and rule in rules)
                and os.path.exists(os.path.join(self.folder, system_path(path)))
            }
        )
        entries = [
            {"path": path, "rule": rule, "fingerprint": mark, "count": count}
            for (path, rule, mark), count in sorted(self.counts.items())
        ]
        text = json.dumps({"version": VERSION, "findings": entries}, indent=2) + "\n"
        try:
            write_atomically(self.path, text.encode())
        except OSError as error:
            raise UsageError(f"cannot write the baseline {self.path}: {error.strerror}") from None
