"""Writes the HTML page of `ddllint graph`, with no more in it than was asked for."""

from __future__ import annotations

import gc
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

from ddllint.base import limits
from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.base.terminal import counted, first_few
from ddllint.checking.queries.public_findings import findings_without
from ddllint.checking.queries.public_names import with_public_names
from ddllint.checking.run.merging import Outcome
from ddllint.checking.run.results import RootResult
from ddllint.cli import streams
from ddllint.cli.graph_subject import GraphSubject
from ddllint.cli.nodes import Found
from ddllint.graph.queries import Graph, node_values
from ddllint.lint.finding import Finding
from ddllint.lint.language import BaseProgram
from ddllint.lint.value_support import GraphDetails, ValueSupport
from ddllint.picture.annotate import annotate
from ddllint.picture.dot import to_dot
from ddllint.picture.explorer.document import to_html
from ddllint.picture.explorer.payload import PageProgram, Payload
from ddllint.picture.explorer.selection import KeptText, Selection
from ddllint.picture.explorer.sources import Sources
from ddllint.picture.explorer.withholding import Withholding
from ddllint.picture.frame import Frame
from ddllint.picture.scene import Scene
from ddllint.picture.svg import find_graphviz
from ddllint.workspace.paths import is_within
from ddllint.workspace.private_files import private_files
from ddllint.workspace.roots import Root

_MOST_NAMED = 10
_WITHHELD = (
    "The text of files that git ignores or that lie outside the workspace is left out, "
    "with the values made from it."
)


class Page:
    """Making one takes what is private out of the subject's graph, so it comes before any view of that."""

    def __init__(self, subject: GraphSubject, embeds_all: bool) -> None:
        self._subject = subject
        self._private: dict[str, str] = {}
        if not embeds_all:
            self._private = private_files(subject.session.workspace, _drawn_in(subject), _roots(subject))
        self._withholding = Withholding(self._private, self._public_findings())
        if subject.program:
            self._rename_in_subject(subject.program)
        self._values = self._withholding.apply(subject.graph, subject.values)

    def _rename_in_subject(self, program: BaseProgram) -> None:
        subject = self._subject
        renamed = with_public_names(subject.session, subject.root, program, self._private)
        if renamed is not program:
            findings = list(chain.from_iterable(node_values(subject.graph, "findings").values()))
            subject.graph, subject.values = self._annotated(subject.root, renamed, findings)

    def _annotated(
        self, root: str, program: BaseProgram, findings: list[Finding]
    ) -> tuple[Graph, ValueSupport | None]:
        """The findings may be from before `with_public_names` changed the text of the private files."""
        values = self._subject.session.language_of(root).value_support(program)
        starts = {
            source.path: source.span(0, 0) for source in program.sources if source.path in self._private
        }
        placed = [replace(one, span=starts.get(one.span.source.path, one.span)) for one in findings]
        return annotate(program.graph, values or GraphDetails(), placed), values

    def _public_findings(self) -> list[Finding]:
        if not self._private:
            return []
        subject, session = self._subject, self._subject.session
        wanted = subject.outcome.wanted if subject.outcome else {session.files.real(session.paths[0])}
        return findings_without(session, _roots(subject), wanted, self._private)

    def write(self, found: Found, frame: Frame) -> bytes:
        subject = self._subject
        program, kept = self._first_program(found), None
        if frame.is_bounded:
            selection, kept = self._select(program, found, frame)
            program = program._replace(selection=selection)
        payload = Payload(Sources(self._private, kept))
        payload.add(program)
        if subject.outcome:
            for other in self._programs_of_folder(subject.outcome, kept):
                payload.add(other)
        scene, svg = self._overview(found.graph, frame)
        return to_html(subject.title, payload.finish(scene, frame, self._say_omissions(frame)), svg)

    def _first_program(self, found: Found) -> PageProgram:
        subject, data = self._subject, found.value_graph
        if subject.values and not data:
            data = subject.values.value_graph(subject.graph)
        has_value_level = data is not None and (data is found.value_graph or data.adds_detail())
        name, level, graph = subject.title, subject.level, subject.graph
        return PageProgram(name, level, graph, self._values, data, has_value_level, subject.is_whole, None)

    def _select(self, program: PageProgram, found: Found, frame: Frame) -> tuple[Selection, KeptText]:
        graph, data = found.graph, program.value_graph
        selection = Selection(graph, frame.within_bounds(graph))
        # In a program, a file that is only a neighbour comes without its definitions.
        whole = selection.shown if program.level == "file" else found.names
        files = [graph.nodes[name] for name in whole if graph.nodes[name]["kind"] == "file"]
        kept = KeptText(file["span"].source.path for file in files)
        if program.level != "file":
            kept.add(graph, selection.shown, self._values)
        if data and not found.value_graph:
            selection.add_parts(data)
        kept.trim(graph.nodes, selection.shown)
        kept.trim(program.graph.nodes, selection.shown)
        if data:
            kept.trim(data.nodes, selection.shown)
        return selection, kept

    def _programs_of_folder(self, outcome: Outcome, kept: KeptText | None) -> Iterator[PageProgram]:
        findings: dict[str, list[Finding]] = {}
        for finding in outcome.findings:
            findings.setdefault(finding.span.source.path, []).append(finding)
        results = outcome.wanted_results
        for result in results if kept is None else _covering(results, kept.whole_files):
            yield self._program(result, findings, kept)
            gc.collect(0)  # Frees the programs before, as the collector is off.

    def _program(
        self, result: RootResult, findings: dict[str, list[Finding]], kept: KeptText | None
    ) -> PageProgram:
        session = self._subject.session
        with limits.room_to_work():
            program = session.load(result.root).program
        program = with_public_names(session, result.root, program, self._private)
        own = [finding for source in program.sources for finding in findings.get(source.path, ())]
        graph, values = self._annotated(result.path, program, own)
        shown = self._withholding.apply(graph, values)
        data, selection = values.value_graph(graph) if values else None, None
        if kept:
            spans = node_values(graph, "span")
            selection = Selection(
                graph, [name for name in graph if spans[name].source.path in kept.whole_files]
            )
            kept.trim(graph.nodes, selection.shown)
            if data:
                selection.add_parts(data)
                kept.trim(data.nodes, selection.shown)
        name, has_value_level = display_path(program.source.path), data is not None and data.adds_detail()
        return PageProgram(
            name, "definition", graph, shown, data, has_value_level, program.is_whole, selection
        )

    def _overview(self, graph: Graph, frame: Frame) -> tuple[Scene | None, str]:
        if (lay_out := find_graphviz()) and graph:
            try:
                scene, _ = frame.scene(graph, self._values, "The page holds them all.")
                return scene, lay_out(to_dot(scene, heading=False))
            except UsageError as error:
                streams.say(f"the page has no overview: {error}")
        return None, ""

    def _say_omissions(self, frame: Frame) -> list[str]:
        """Tell the user what the page leaves out, and return the same for its readers."""
        sentences = []
        if frame.is_bounded:
            part = f"only what is within {counted(frame.depth or 0, 'edge')} of {frame.focus}"
            streams.say(f"the page holds {part}, with its lines of source")
            sentences.append(f"This page holds {part}.")
        if self._private:
            names = [f"{display_path(path)} ({reason})" for path, reason in self._private.items()]
            words = f"the page leaves out the text and values of {', '.join(first_few(names, _MOST_NAMED))}"
            if derived := len(self._withholding.derived):
                words += f", and what is made from them in {counted(derived, 'other constant')}"
            streams.say(f"{words}; --embed-all keeps them")
            sentences.append(_WITHHELD)
        return sentences


def _covering(results: list[RootResult], files: set[str]) -> list[RootResult]:
    """The programs whose roots are among the files, and one for each file that those lack."""
    chosen = [result for result in results if result.files[0] in files]
    lacking = files.difference(*(result.files for result in chosen))
    for result in results:
        if not lacking.isdisjoint(result.files):
            chosen.append(result)
            lacking.difference_update(result.files)
    return chosen


def _roots(subject: GraphSubject) -> list[Root]:
    if subject.outcome:
        return [result.root for result in subject.outcome.wanted_results]
    return [subject.session.map_of(subject.session.paths[0]).root(subject.root)]


def _drawn_in(subject: GraphSubject) -> set[str]:
    """The real paths of the files that the page could quote, less those that the user asked for.

    Those are the named file, or the files in the named folder that nothing includes.
    """
    session, outcome = subject.session, subject.outcome
    named, real = session.paths[0], session.files.real
    paths = {span.source.path for span in node_values(subject.graph, "span").values()}
    for findings in node_values(subject.graph, "findings").values():
        paths.update(finding.span.source.path for finding in findings)
    if outcome is None:
        return paths - {real(named)}
    results = outcome.wanted_results
    included = {real(link.target) for result in results for link in result.root.links if link.target}
    asked = {path for path in outcome.wanted if is_within(path, named)} - included
    return paths.union(*(result.files for result in results)) - asked
