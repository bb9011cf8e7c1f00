"""`ddllint bindings`."""

import argparse
from collections.abc import Iterator
from dataclasses import dataclass, field

from ddllint.base.errors import UsageError
from ddllint.base.source import Span
from ddllint.base.terminal import printable
from ddllint.cli import streams
from ddllint.cli.open_file import open_file
from ddllint.cli.options import add_source_options
from ddllint.ddl.program import Program
from ddllint.ddl.semantics.definitions import Field
from ddllint.ddl.semantics.facts import Binding
from ddllint.report.as_json import Places, dump


@dataclass
class _LateName:
    """One `?` name in the default of one field."""

    name: str
    owner: Field
    span: Span
    uses: list[Binding] = field(default_factory=list)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE")
    parser.add_argument("--output-format", choices=("text", "json"), default="text")
    add_source_options(parser)


def run(args: argparse.Namespace) -> int:
    opened = open_file(args)
    if not isinstance(opened.program, Program):
        raise UsageError(f"`bindings` is only for DDL, which {args.file} is not")
    names = _late_names(opened.program)
    if args.output_format == "json":
        places = Places()
        streams.write(dump({"version": 1, "bindings": [_as_data(name, places) for name in names]}))
    else:
        whole = opened.program.is_whole
        blocks = ["".join(f"{printable(line)}\n" for line in _as_lines(name, whole)) for name in names]
        streams.write("\n".join(blocks) or "There are no ? names.\n")
    return opened.finish()


def _late_names(program: Program) -> list[_LateName]:
    """In source order, also those of defaults that nothing uses."""
    found: dict[tuple[Field, str], _LateName] = {}
    for owner in program.definitions.values():
        if isinstance(owner, Field) and owner.late:
            for name in owner.written.names:
                if name.late:
                    found.setdefault(
                        (owner, name.text), _LateName(name.text, owner, owner.unit.span_of(name))
                    )
    seen = set()
    for use in program.facts(Binding):
        late = found.setdefault((use.field, use.name), _LateName(use.name, use.field, use.written))
        # A name that is written twice in one default binds alike both times.
        if (key := (use.field, use.name, use.user, use.span, use.scope)) not in seen:
            seen.add(key)
            late.uses.append(use)
    return list(found.values())


def _as_lines(late: _LateName, is_whole: bool) -> Iterator[str]:
    yield f"?{late.name} in the default of {late.owner.name}  {late.span}"
    if not late.uses:
        yield "  never used" if is_whole else "  not used by anything that could be evaluated"
    for use in late.uses:
        scope = use.scope.name or "the global scope"
        result = (
            f"{use.constant.name} ({use.constant.span})" if use.constant else f"nothing, seen from {scope}"
        )
        fixed = f", fixed by the default of {use.fixed_by.name}" if use.fixed_by else ""
        yield f"  #{use.path} ({use.span}) -> {result}{fixed}"


def _as_data(late: _LateName, places: Places) -> dict[str, object]:
    uses = [
        {
            "user": use.user.name,
            "part": f"#{use.path}",
            **places.of(use.span),
            "scope": use.scope.name or "#",
            "constant": use.constant and {"name": use.constant.name, **places.of(use.constant.span)},
            "fixed_by": use.fixed_by and use.fixed_by.name,
        }
        for use in late.uses
    ]
    return {"name": late.name, "field": late.owner.name, **places.of(late.span), "uses": uses}
