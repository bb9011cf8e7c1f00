"""`ddllint explain`."""

import argparse
from collections.abc import Sequence

from ddllint.cli import streams
from ddllint.cli.options import add_plugin_option
from ddllint.lint.registry import Registry
from ddllint.lint.rule import RuleClass, documentation, groups, summary
from ddllint.lint.selection import SelectorCheck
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
    every = _in_order(registry)
    for failure in registry.failures:
        streams.say(f"ddllint: error: {failure}")
    selector = args.rule or "ALL"
    SelectorCheck(registry, "explain").check([selector])
    rules = [rule for rule in every if selector in groups(rule)]
    if args.markdown:
        streams.write(_page(rules))
    elif args.rule in registry.rules:
        streams.write(_section(registry.rules[args.rule], "#"))
    else:
        streams.write(_listing(rules))
    return 2 if registry.failures else 0


def _in_order(registry: Registry) -> list[RuleClass]:
    """DDL's rules come first, then the general ones, then those of plugins and of other languages."""
    first = registry.fallback_language

    def rank(rule: RuleClass) -> tuple[bool, bool, bool]:
        is_of_another_language = rule.language != first and rule.language in registry.languages
        return is_of_another_language, "/" in rule.name, rule.language != first

    return sorted(registry.rules.values(), key=rank)


def _family(rule: RuleClass) -> str:
    return rule.family or rule.name.rpartition("/")[0]


def _level(rule: RuleClass) -> str:
    return rule.severity.value if rule.default else "opt-in"


def _listing(rules: Sequence[RuleClass]) -> str:
    names = max((len(rule.name) for rule in rules), default=0)
    families = max((len(_family(rule)) for rule in rules), default=0)
    return "".join(f"{r.name:{names}}  {_family(r):{families}}  {_level(r):7}  {summary(r)}\n" for r in rules)


def _section(rule: RuleClass, heading: str) -> str:
    traits = [f"Severity: {rule.severity}."]
    if _family(rule):
        traits.append(f"Family: `{_family(rule)}`.")
    if not rule.default:
        traits.append("Off until selected.")
    return f"{heading} {rule.name}\n\n{' '.join(traits)}\n\n{documentation(rule)}\n"


def _page(rules: Sequence[RuleClass]) -> str:
    rows = [
        f"| [`{r.name}`](#{r.name.replace('/', '')}) | {_family(r)} | {_level(r)} | {summary(r)} |\n"
        for r in rules
    ]
    return _PAGE_HEAD + "".join(rows) + "".join("\n" + _section(rule, "##") for rule in rules)
