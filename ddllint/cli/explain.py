"""`ddllint explain`."""

import argparse
from collections.abc import Sequence

from ddllint.cli import streams
from ddllint.cli.options import add_plugin_option
from ddllint.lint.registry import Registry
from ddllint.lint.rule import RuleClass, documentation, summary
from ddllint.lint.selection import Selector
from ddllint.report.as_json import dump
from ddllint.workspace.config_keys import json_schema

_PAGE_HEAD = """# Rules

<!-- Made from the rules' docstrings: ddllint explain --markdown > docs/rules.md -->

A rule is selected by its name or its family. `ddllint explain RULE` prints the same text.

| Rule | Family | Severity | Reports |
|---|---|---|---|
"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("rule", nargs="?", metavar="RULE", help="a rule or a family")
    parser.add_argument(
        "--markdown", action="store_true", help="print one page with a table and every description"
    )
    parser.add_argument(
        "--config-schema", action="store_true", help="print the JSON schema of ddllint.toml instead"
    )
    add_plugin_option(parser)


def run(args: argparse.Namespace) -> int:
    if args.config_schema:
        streams.write(dump(json_schema()))
        return 0
    registry = Registry(args.plugin)
    for failure in registry.failures:
        streams.say(f"ddllint: error: {failure}")
    names = Selector(registry.rules, "explain").expand([args.rule or "ALL"])
    rules = [rule for name, rule in registry.rules.items() if name in names]
    if args.markdown:
        streams.write(_page(rules))
    elif args.rule in registry.rules:
        streams.write(_section(registry.rules[args.rule], "#"))
    else:
        streams.write(_listing(rules))
    return 2 if registry.failures else 0


def _family(rule: RuleClass) -> str:
    return rule.family or rule.name.rpartition("/")[0]


def _level(rule: RuleClass) -> str:
    return rule.severity.value if rule.default else "opt-in"


def _listing(rules: Sequence[RuleClass]) -> str:
    names, families = (
        max(len(rule.name) for rule in rules),
        max(len(_family(rule)) for rule in rules),
    )
    return "".join(f"{r.name:{names}}  {_family(r):{families}}  {_level(r):7}  {summary(r)}\n" for r in rules)


def _section(rule: RuleClass, heading: str) -> str:
    traits = [f"Severity: {rule.severity}."]
    traits += [f"Family: `{_family(rule)}`."] * bool(_family(rule)) + ["Off until selected."] * (
        not rule.default
    )
    return f"{heading} {rule.name}\n\n{' '.join(traits)}\n\n{documentation(rule)}\n"


def _page(rules: Sequence[RuleClass]) -> str:
    rows = [
        f"| [`{r.name}`](#{r.name.replace('/', '')}) | {_family(r)} | {_level(r)} | {summary(r)} |\n"
        for r in rules
    ]
    return _PAGE_HEAD + "".join(rows) + "".join("\n" + _section(rule, "##") for rule in rules)
