"""A file of accepted findings, so that only new ones fail. The format is in docs/adoption.md."""

import json
import os
from collections import Counter
from collections.abc import Collection, Iterable, Mapping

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
        self._taken: Counter[Entry] = Counter()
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

    def _entry(self, finding: Finding) -> Entry:
        path = display_path(finding.span.source.path, self.folder)
        return path, finding.rule, fingerprint(finding, self.folder)

    def take(self, finding: Finding) -> bool:
        """Whether a finding is accepted. An entry accepts as many as its count."""
        entry = self._entry(finding)
        self._taken[entry] += 1
        return self._taken[entry] <= self.counts[entry]

    def new(self, findings: Iterable[Finding]) -> list[Finding]:
        return [finding for finding in findings if not self.take(finding)]

    def update(self, findings: Iterable[Finding], checked: Mapping[str, Collection[str]]) -> None:
        """Record `findings`. `checked` has the rules that ran on each file; entries for others stay."""
        ran = {display_path(path, self.folder): rules for path, rules in checked.items()}
        self.counts = Counter(map(self._entry, findings)) | Counter(
            {
                (path, rule, mark): count
                for (path, rule, mark), count in self.counts.items()
                if rule not in ran.get(path, ())
                and os.path.exists(os.path.join(self.folder, system_path(path)))
            }
        )
        entries = [
            {"path": path, "rule": rule, "fingerprint": mark, "count": count}
            for (path, rule, mark), count in sorted(self.counts.items())
        ]
        text = json.dumps({"version": VERSION, "findings": entries}, indent=2) + "\n"
        try:
            write_atomically(self.path, text.replace("\n", self.line_end).encode())
        except OSError as error:
            raise UsageError(f"cannot write the baseline {self.path}: {error.strerror}") from None
