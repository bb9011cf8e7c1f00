"""ddllint against the recorded verdicts of the reference engine."""

import hashlib
import json
from pathlib import Path

import pytest
from sampling import thinned

import ddllint

# Here the reference cuts the end off a non-ASCII text that it copies. See docs/language.md.
REFERENCE_TRUNCATES = {f"generated-{number}" for number in (579, 721, 887, 940, 1401, 1827)}


def read_cases(folder):
    return [
        json.loads(line) for path in sorted(folder.glob("*.jsonl")) for line in path.read_bytes().splitlines()
    ]


def agrees(case, project):
    project.write(case["files"])
    target = {key: case[key] for key in ("int_bits", "ulen_bits") if key in case}
    try:
        return ddllint.evaluate(project.folder / "main.ddl", **target) == case.get("values")
    except ddllint.EvaluationError as error:
        return any(finding.rule in case.get("error", ()) for finding in error.findings)


@pytest.mark.parametrize("case", read_cases(Path(__file__).parent / "cases"), ids=lambda case: case["name"])
def test_case(case, project):
    assert agrees(case, project) == (case["name"] not in REFERENCE_TRUNCATES)


def test_the_shared_cases(shared, project):
    generated = [case for case in read_cases(shared / "conformance") if len(case["files"]) == 1]
    assert {
        case["name"] for case in thinned(generated, 20) if not agrees(case, project)
    } <= REFERENCE_TRUNCATES


def test_a_copied_text_is_whole(project):
    project.write({"main.ddl": 'text a = "éz"; text b = a;'})
    assert ddllint.evaluate(project.folder / "main.ddl") == {"#a": "éz", "#b": "éz"}


def test_corpus_roots(small_corpus, manifest):
    tree = small_corpus.folder
    include_map = {"pretext:/": tree / "Desktop/Lib/CCore/src/video/book"}
    for row in manifest:
        options = {"prelude": [tree / row["prelude"]] if "prelude" in row else [], "include_map": include_map}
        if "sha256" in row:
            values = json.dumps(ddllint.evaluate(tree / row["path"], **options), sort_keys=True)
            assert hashlib.sha256(values.encode()).hexdigest() == row["sha256"], row["path"]
        elif "error" in row:
            with pytest.raises(ddllint.EvaluationError) as caught:
                ddllint.evaluate(tree / row["path"], **options)
            assert [finding.rule for finding in caught.value.findings] == row["error"]
