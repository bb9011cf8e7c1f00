"""What one snapshot takes over from the last must never show in the findings."""

from hypothesis import given, settings
from hypothesis import strategies as st
from sampling import scaled

from ddllint.base import limits
from ddllint.checking.run.session import Options
from ddllint.lint.registry import Registry
from ddllint.server.buffers import Buffer, State
from ddllint.server.findings import reports
from ddllint.server.snapshot import Snapshot

REGISTRY = Registry(())
SCHEMAS = [
    "struct S { int a; };",
    "struct S { int[] a; };",
    "struct S { int a; }; int k = 1;",
    "struct T {};",
    "",
]
DATA = [
    "S s = {1};",
    "S s = {1, 2}; int n = k;",
    "include <part.ddl> int k = 2;",
    "include <pretext:/S.ddl> S s = {1};",
    "// ddllint: prelude=../old/S.ddl\nS s = {{1}};",
]
TEXTS = {
    "app/S.ddl": SCHEMAS,
    "old/S.ddl": SCHEMAS,
    "docs/a.ddl": DATA,
    "docs/b.ddl": DATA,
    "docs/part.ddl": ["int p = k;", "S p = {1};", "include <b.ddl>"],
}
texts = st.sampled_from([(name, text) for name, choices in TEXTS.items() for text in choices])


def last_report(state, earlier):
    with limits.room_to_work():
        snapshot = Snapshot(Options(), REGISTRY, state, earlier)
        report = list(reports(snapshot))[-1]
    return snapshot, {
        uri: [shown(one) for one in (*file.findings, *file.hints)] for uri, file in report.items()
    }


def shown(finding):
    """Spans of two snapshots are never equal, so they are compared as text."""
    places = [(str(place.span), place.message) for place in finding.places]
    return finding.rule, str(finding), finding.span.text, finding.help, places


@settings(max_examples=scaled(4))
@given(st.lists(texts, max_size=4), st.lists(texts, min_size=6, max_size=12))
def test_after_any_edits_the_findings_are_those_of_a_fresh_start(project, saved, edits):
    project.write({name: choices[0] for name, choices in TEXTS.items()}).write(dict(saved))
    state, snapshot = State(folder_uris=(project.folder.as_uri(),)), None
    for name, text in edits:
        path = project.folder / name
        state = state.with_buffer(Buffer(path.as_uri(), str(path), 1, text))
        snapshot, report = last_report(state, snapshot)
        assert report == last_report(state, None)[1]


def test_an_edit_reads_again_what_the_open_file_includes_and_nothing_else(project):
    project.write({"part.inc": "int k = 1;", "other.ddl": "int k = 1;"})
    buffer = Buffer(
        (project.folder / "a.ddl").as_uri(), str(project.folder / "a.ddl"), 1, "include <part.inc>"
    )
    snapshot, _ = last_report(State().with_buffer(buffer), None)
    project.write({"part.inc": "int k = 1/0;", "other.ddl": "int k = 2;"})
    snapshot, report = last_report(snapshot.state.with_buffer(buffer), snapshot)
    assert [item[0] for item in report[(project.folder / "part.inc").as_uri()]] == ["division-by-zero"]
    assert snapshot.files.read(str(project.folder / "other.ddl")).text == "int k = 1;"


def test_an_extended_config_that_no_editor_watches_is_read_again(project):
    project.write({"app/ddllint.toml": 'extend = "../shared.cfg"', "app/a.ddl": ""})
    path, snapshot = project.folder / "app/a.ddl", None
    state = State(folder_uris=(path.parent.as_uri(),))
    state = state.with_buffer(Buffer(path.as_uri(), str(path), 1, "int a = 010;"))
    for base, count, errors in [(None, 1, 1), ('ignore = ["numbers"]', 0, 0), ("", 1, 0), ("bad", 1, 1)]:
        project.write({} if base is None else {"shared.cfg": base})
        snapshot, report = last_report(state, snapshot)
        assert (len(report[path.as_uri()]), len(snapshot.errors)) == (count, errors)
