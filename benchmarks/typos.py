"""Injects one-token typos into files, and counts how many of those that are errors are reported once.

Each typo is applied to its file in memory, and the file is then checked as `ddllint check FILE` would check
it: with its preludes, its includers and its users. See docs/recovery.md.
"""

import argparse
import random
import re
import string
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ddllint.base.source import Source, Span
from ddllint.checking.run.check import check
from ddllint.checking.run.session import Options, Session, absolute
from ddllint.checking.run.subject import Subject
from ddllint.lint.finding import Finding, Severity
from ddllint.lint.grouping import group_findings
from ddllint.lint.language import Language
from ddllint.workspace.files import Files

KINDS = ("drop", "double", "replace", "misspell")
# The tokens of any C-like language, split without the help of the code that is being measured.
TOKEN = re.compile(
    r""""(?:\\.|[^"\\\r\n])*"|'[^'\r\n]*'|(?<=include )<[^<>\r\n]*>|\w+|->|[<>=!]=|&&|\|\||\S"""
)
FINDINGS_SHOWN = 4


@dataclass(frozen=True)
class Typo:
    kind: str
    token: Span
    text: str

    def applied(self) -> bytes:
        source, before, after = self.token.source, self.token.start, self.token.end
        # Spaces keep the neighbours apart, but none is added where it would change the indentation.
        lead = " " if source.text[before - 1 : before].strip() else ""
        trail = " " if source.text[after : after + 1].strip() and self.text else ""
        text = source.text[:before] + lead + self.text + trail + source.text[after:]
        return source.mark + text.encode(source.encoding, "surrogateescape")

    def __str__(self) -> str:
        return f"{self.token}: {self.kind} `{self.token.text}`" + (f" as `{self.text}`" if self.text else "")


def tokens_of(source: Source, language: Language) -> list[Span]:
    edges = [
        0,
        *(at for span in language.comments(source) for at in (span.start, span.end)),
        len(source.text),
    ]
    return [
        source.span(*match.span())
        for start, end in zip(edges[::2], edges[1::2], strict=True)
        for match in TOKEN.finditer(source.text, start, end)
    ]


def misspelt(word: str, rng: random.Random) -> str:
    """The word with a letter dropped, added or changed, or with two swapped."""
    at, letter = rng.randrange(len(word)), rng.choice(string.ascii_lowercase)
    head, here, tail = word[:at], word[at], word[at + 1 :]
    forms = [
        head + tail,
        head + letter + here + tail,
        head + letter + tail,
        head + tail[:1] + here + tail[1:],
    ]
    return rng.choice([form for form in forms if form and form != word])


def typos_in(tokens: list[Span], count: int, rng: random.Random) -> Iterator[Typo]:
    """A token is replaced with another of the same file."""
    words = [token for token in tokens if token.text.isidentifier()]
    for _ in range(count if tokens else 0):
        kind = rng.choice(KINDS if words else KINDS[:-1])
        token = rng.choice(words if kind == "misspell" else tokens)
        if kind == "misspell":
            yield Typo(kind, token, misspelt(token.text, rng))
        elif kind == "replace":
            yield Typo(kind, token, rng.choice(tokens).text)
        else:
            yield Typo(kind, token, f"{token.text} {token.text}" if kind == "double" else "")


def findings_of(session: Session) -> list[Finding]:
    outcome = check(Subject(session))
    if outcome.failures:
        raise RuntimeError("\n".join(outcome.failures))
    return outcome.findings


def added(findings: list[Finding], before: list[Finding]) -> list[Finding]:
    """The findings that the file did not have without the typo."""
    old = {(finding.rule, finding.path, finding.line) for finding in before}
    return [finding for finding in findings if (finding.rule, finding.path, finding.line) not in old]


def trials(session: Session, path: str, count: int, seed: int) -> Iterator[tuple[Typo, list[Finding]]]:
    """Each typo that is an error, with the first finding of each group that it adds, warnings included."""
    source = Source(path, Path(path).read_bytes())
    # Results for the files that the typos do not touch are computed once.
    session = session.with_files(Files({}, session.files), [path])
    before = findings_of(session)
    rng = random.Random(f"{seed} {source.data.hex()}")
    for typo in typos_in(tokens_of(source, session.language_of(path)), count, rng):
        try:
            new = added(findings_of(session.with_files(Files({path: typo.applied()}, session.files))), before)
        except RuntimeError as error:
            sys.exit(f"{typo}: {error}")
        if any(finding.severity is Severity.ERROR for finding in new):
            yield typo, [group.first for group in group_findings(new)]


def files_in(session: Session) -> Iterator[str]:
    for named in map(Path, session.paths):
        found = sorted(named.rglob("*")) if named.is_dir() else [named]
        yield from (
            str(path) for path in found if path.is_file() and session.registry.language_by_suffix(str(path))
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="+", metavar="PATH", help="files or folders, in any known language")
    parser.add_argument(
        "--typos", "--slips", type=int, default=20, help="how many to make in each file (default: 20)"
    )
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--goal", type=float, default=97, help="fail below this percentage (default: 97)")
    parser.add_argument("--show", action="store_true", help="print the typos that give several groups")
    args = parser.parse_args()
    if missing := [path for path in args.paths if not Path(path).exists()]:
        parser.error(f"{missing[0]}: no such file or folder")
    session = Session(Options(), [absolute(path) for path in args.paths])
    errors, once = Counter[str](), Counter[str]()
    for path in files_in(session):
        for typo, groups in trials(session, path, args.typos, args.seed):
            errors.update([typo.kind, "all"])
            if len(groups) == 1:
                once.update([typo.kind, "all"])
            elif args.show:
                print(f"{typo}: {len(groups)} groups", *groups[:FINDINGS_SHOWN], sep="\n    ", flush=True)
    if not errors:
        parser.error("no typo was an error; are these files of a language that ddllint knows?")
    print("| Typo | Errors | One group | Share |\n|---|---|---|---|")
    for kind in (kind for kind in (*KINDS, "all") if errors[kind]):
        print(f"| {kind} | {errors[kind]:,} | {once[kind]:,} | {once[kind] / errors[kind]:.1%} |")
    return int(100 * once["all"] < args.goal * errors["all"])


if __name__ == "__main__":
    sys.exit(main())
