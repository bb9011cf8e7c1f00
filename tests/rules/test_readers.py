"""What readers demand with no set-up."""

from ddllint.plugin.testing import findings_of
from ddllint_rules.readers import TooManyIncludes


def includes(count, name="empty.ddl"):
    return f"include <{name}>\n" * count


def found(source, **files):
    files = {"empty.ddl": "", **{name.replace("_", "."): text for name, text in files.items()}}
    return [
        (finding.rule, finding.path.rpartition("/")[2], finding.line)
        for finding in findings_of(source, TooManyIncludes, files=files)
    ]


def test_the_first_include_past_the_limit_is_the_one_error():
    assert found(includes(100)) == []
    assert found(includes(150)) == [("too-many-includes", "main.ddl", 101)]


def test_repeats_and_the_includes_of_a_prelude_count():
    assert found(includes(10, "ten.ddl"), ten_ddl=includes(10)) == [("too-many-includes", "ten.ddl", 1)]
    main = "// ddllint: prelude=types.ddl\n" + includes(2)
    assert found(main, types_ddl=includes(98)) == []
    assert found(main, types_ddl=includes(99)) == [("too-many-includes", "main.ddl", 3)]


def test_a_generated_include_counts_and_a_cycle_is_only_a_cycle():
    source = includes(100) + includes(1, "made.ddl")
    assert found(source, ddllint_toml='generated = ["made.ddl"]') == [("too-many-includes", "main.ddl", 101)]
    assert found(includes(1, "main.ddl")) == [("include-cycle", "main.ddl", 1)]
