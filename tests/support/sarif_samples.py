"""Projects whose SARIF logs must be valid: every rule's bad examples, and awkward files.

The tests check them against the schema. As a script, for .ci/validate-sarif, this writes the
projects under its first argument and their logs under its second.
"""

import contextlib
import io
import sys
from pathlib import Path

from ddllint.cli.main import main
from ddllint.lint.registry import Registry
from ddllint.lint.rule import examples

AWKWARD = {
    "odd names/a#b%c: [é].ddl": b"uint8 a = 1000;",
    "mark.ddl": b"\xef\xbb\xbfint a = 1;",
    "wide.ddl": "text t = 'привет';\n".encode("utf-16"),
    "cp1251.ddl": 'text t = "Д:\\дом\\x";\rint b = {1,2};'.encode("cp1251"),
    "cut.ddl": b"int a =\n",
    "ring.ddl": "".join(f"int c{n} = c{(n + 1) % 300};\n" for n in range(300)).encode(),
    "outer.ddl": b"include <../outside.ddl>\ninclude <inner.ddl>",
    "inner.ddl": b"int inner = 1/0;",
    "../outside.ddl": b"int far = 1/0;",
}


def projects():
    """By name: the rule that must be found, and the files."""
    registry = Registry()
    found = {"awkward": ("constant-cycle", AWKWARD)}
    for rule in registry.rules.values():
        # The examples of a rule that compares revisions need a history; tests/checking has their logs.
        bad = [] if rule.compares else [block for block in examples(rule) if block.is_bad]
        for number, example in enumerate(bad):
            language = registry.languages.get(example.language, registry.languages["ddl"])
            texts = {**example.files, f"main{language.suffixes[0]}": example.text}
            files = {name: text.encode("utf-8", "surrogateescape") for name, text in texts.items()}
            found[f"{rule.name.replace('/', '-')}-{number}"] = rule.name, files
    return found


def write_log(rule, files, folder, log):
    root = folder / "repository"
    (root / ".git").mkdir(parents=True)
    for name, data in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(data)
    options = ["--no-cache", "--extend-select", rule, "--output-format", "sarif", "--output-file", str(log)]
    said = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    with contextlib.chdir(root), contextlib.redirect_stdout(said), contextlib.redirect_stderr(said):
        status = main(["check", *options])
    assert status in (0, 1), said.buffer.getvalue().decode()


if __name__ == "__main__":
    sources, logs = (Path(argument).resolve() for argument in sys.argv[1:])
    for name, (rule, files) in projects().items():
        write_log(rule, files, sources / name, logs / f"{name}.sarif")
