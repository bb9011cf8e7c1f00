"""What `ddllint graph` draws: the program of a file, or the files of a folder."""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.checking.run.check import check
from ddllint.checking.run.merging import Outcome
from ddllint.checking.run.session import Session
from ddllint.checking.run.subject import Subject
from ddllint.cli import streams
from ddllint.cli.open_file import open_file, show_errors
from ddllint.cli.options import open_session
from ddllint.graph.queries import Graph
from ddllint.lint.language import BaseProgram
from ddllint.lint.value_support import GraphDetails, ValueSupport
from ddllint.picture.annotate import annotate
from ddllint.picture.folder import folder_graph


@dataclass
class GraphSubject:
    """A file, which may have `values`, or a folder, with the `outcome` of checking it."""

    session: Session
    graph: Graph
    title: str
    finish: Callable[[], int]
    is_whole: bool
    # The path of a file's root.
    root: str = ""
    program: BaseProgram | None = None
    values: ValueSupport | None = None
    outcome: Outcome | None = None
    is_fragment: bool = False

    @property
    def details(self) -> GraphDetails:
        return self.values or GraphDetails()

    @property
    def level(self) -> str:
        return "file" if self.outcome else "definition"


def open_subject(args: argparse.Namespace) -> GraphSubject:
    return _of_folder(args) if os.path.isdir(args.file) else _of_file(args)


def _of_file(args: argparse.Namespace) -> GraphSubject:
    opened = open_file(args)
    program, title = opened.program, display_path(opened.source.path)
    graph = annotate(program.graph, opened.values or GraphDetails(), opened.findings)
    is_fragment = opened.source.path != program.source.path and title in graph
    session, named = opened.session, opened.session.paths[0]
    root = session.map_of(named).own_roots(named)[0] if opened.source.path != program.source.path else named
    return GraphSubject(
        session,
        graph,
        title,
        opened.finish,
        program.is_whole,
        root,
        program,
        opened.values,
        is_fragment=is_fragment,
    )


def _of_folder(args: argparse.Namespace) -> GraphSubject:
    if args.level not in (None, "file"):
        raise UsageError(f"--level {args.level} needs a file; a folder is drawn as its files")
    session = open_session(args, [args.file])
    outcome = check(Subject(session), jobs=None)
    real = session.files.real
    links = [link for one in outcome.results for link in one.root.links if real(link.user) in one.files]
    graph = folder_graph(session.files, session.language_of, outcome.wanted, links, outcome.findings)
    if not graph:
        streams.say(f"{args.file} has no source files")
    finish = partial(show_errors, session, outcome.findings, outcome.failures)
    path = display_path(session.paths[0])
    title = os.path.basename(session.paths[0]) if path == os.curdir else path
    return GraphSubject(session, graph, f"{title}/", finish, not outcome.failures, outcome=outcome)
