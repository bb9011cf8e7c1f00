"""The built-in output formats. They know findings, and nothing of DDL."""

from collections.abc import Iterable

from ddllint.lint.hookspecs import hookimpl
from ddllint.lint.output import OutputFormat
from ddllint.report.as_json import Json
from ddllint.report.github import GitHub
from ddllint.report.gitlab import GitLab
from ddllint.report.junit import JUnit
from ddllint.report.sarif import Sarif
from ddllint.report.text import Concise, Text


@hookimpl
def ddllint_formats() -> Iterable[OutputFormat]:
    return [Text(), Concise(), Json(), Sarif(), GitHub(), GitLab(), JUnit()]
