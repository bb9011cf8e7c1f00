import subprocess
import sys

import pytest
from titles import cases

from ddllint.plugin.testing import assert_examples, assert_findings, findings_of
from ddllint_vmake import ddllint_rules

STRUCTS = """
struct Target { text desc; text file = null; };
struct Rule { Target *[] src; Target *[] dst; };
struct Dep { Target *[] src; Target *[] dst; };
"""
ABC = 'Target a = { "a" }; Target b = { "b" }; Target c = { "c" };\n'


def check(source):
    return assert_findings(STRUCTS + ABC + source)


@pytest.mark.parametrize("rule", ddllint_rules("ddl"))
def test_examples(rule):
    assert_examples(rule)


def test_several_rules_are_one_finding_at_the_second_entry():
    (finding,) = check("""
        Rule one = { {}, {&a} };
        Rule two = { {}, {&b, null, &a} };  // expect: vmake/multiple-rules "both `one` and `two`, and 1 more"
        Rule three = { .dst = {&a} };
    """)
    assert finding.span.text == "&a"
    assert [place.span.line - finding.line for place in finding.related] == [-1, 1]


@cases(
    "source",
    {
        "null targets": "Rule r = { {null}, {null} }; Rule s = { {null}, {null} };",
        "several dependencies": "Rule r = { {}, {&a} }; Dep d = { {&b}, {&a} }; Dep e = { {&c}, {&a} };",
        "one target twice in a rule": "Rule r = { {}, {&a, &a} };",
        "two results": "Rule r = { {&a}, {&b, &c} }; Dep d = { {&b}, {&c} };",
        "rules in an array": "Rule[] unseen = { { {&a}, {&a} }, { {}, {&a} } };",
        "a pointer to a rule": "Rule r = { {}, {&a} }; Rule *alias = &r;",
        "a copy of a target": "Target copy = a; Rule r = { {&a}, {&copy} }; Rule s = { {}, {&a} };",
        "a Rule of another scope": (
            "scope S { struct Rule { Target *[] src; Target *[] dst; }; Rule r = { {&a}, {&a} }; }"
        ),
        "one file as a source and a result": (
            'Target x = { "x", "f" }; Target y = { "y", "f" }; Rule r = { {&y}, {&x} }; Dep d = { {}, {&y} };'
        ),
        "an absolute and a relative path": (
            'Target x = { "x", "/f" }; Target y = { "y", "f" }; Rule r = { {}, {&x, &y} };'
        ),
    },
)
def test_valid_builds(source):
    assert check(source) == []


def test_targets_inside_arrays_and_structs():
    check("""
        struct Unit { Target object; };
        Unit[] units = {
            { { "0", "out/x.o" } },
            { { "1", "./out//x.o" } }  // expect: vmake/duplicate-file "and `units[0].object`"
        };
        Target[2] pair = {};
        Rule r = { {}, {&units[0].object, &units[1].object, pair} };
        Rule s = { {}, {pair + 1} };
        Rule t = { {}, {&pair[1]} };  // expect: vmake/multiple-rules "`pair[1]`"
    """)


def test_rules_in_scopes_behind_aliases_and_copied():
    check("""
        type Step = Rule;
        scope S { Step r = { {}, {&a} }; }
        Rule copy = S#r;  // expect: vmake/multiple-rules "`S#r` and `copy`"
    """)


def test_a_cycle_is_walked_entry_by_entry():
    (finding,) = check("""
        Rule r = { {null, &b}, {&a} };  // expect: vmake/target-cycle "a -> b -> c -> a"
        Dep d = { {&c}, {&b} };
        Dep e = { {&a}, {&c} };
    """)
    assert [step.span.text for step in finding.flow] == ["&b", "&c", "&a"]


def test_each_strongly_connected_component_is_one_finding():
    check("""
        Dep own = { {&a}, {&a} };  // expect: vmake/target-cycle "a -> a"
        Dep there = { {&b, &a}, {&c} };  // expect: vmake/target-cycle "c -> b -> c"
        Dep back = { {&c}, {&b} };
        Dep again = { {&c}, {&b} };
    """)


def test_a_long_cycle():
    count = 2_000
    ring = "".join(
        f"Target t{n} = {{}}; Rule r{n} = {{ {{&t{(n + 1) % count}}}, {{&t{n}}} }};\n" for n in range(count)
    )
    (finding,) = findings_of(STRUCTS + ring)
    assert len(finding.flow) == count
    assert "1,992 more" in finding.message


def test_other_errors_neither_cascade_nor_hide():
    check("""
        Target[1] one = {};
        Target broken = { nothing };  // expect: unresolved-name
        Rule r = { {}, {one + 3, &broken} };  // expect: pointer-out-of-bounds
        Rule s = { {}, {one + 3} };  // expect: pointer-out-of-bounds
        Rule t = { {}, {&missing} };  // expect: unresolved-name
        Target twice = {}; Rule u = { {}, {&twice} };
        Target twice = {}; Rule v = { {}, {&twice} };  // expect: duplicate-definition
        Dep d = { {&a}, {&a} };  // expect: vmake/target-cycle
    """)


def test_the_readable_parts_of_a_faulty_rule_are_checked():
    check("""
        Rule one = { {&nothing}, {&a} };          // expect: unresolved-name
        Rule two = { {}, {&absent, &a} };         // expect: unresolved-name vmake/multiple-rules
        Dep loop = { {&b, 5}, {&b} };             // expect: type-mismatch vmake/target-cycle
        Target x = { 1 - 1, "f" };                // expect: type-mismatch
        Target y = { "y", "f" };                  // expect: vmake/duplicate-file
        Rule both = { {}, {&x, &y} };
    """)


@cases("head", {"included": "include <vmake.ddl>", "as a prelude": "// ddllint: prelude=vmake.ddl"})
def test_only_the_schema_and_its_includes_may_define_structs(head):
    files = {
        "vmake.ddl": STRUCTS + "include <commands.ddl>",
        "commands.ddl": "struct Shell { text line; };",
        "part.ddl": "scope S { struct Exe {}; }  // expect: vmake/foreign-struct",
    }
    source = f"{head}\ninclude <part.ddl>\ntype Name = text; Shell s = {{}};\n"
    assert_findings(source + 'struct Unused {};  // expect: vmake/foreign-struct "`Unused`"', files=files)


def test_a_pasted_schema_is_known_by_its_names():
    others = "Env Exe Cmd VMake Echo Cat Rm Mkdir IntCmd MenuItem Menu"
    pasted = "".join(f"struct {name} {{}};" for name in others.split())
    check(pasted + "\nstruct Mine {};  // expect: vmake/foreign-struct")


@cases(
    "structs",
    {
        "no Dep": STRUCTS.replace("Dep", "Other"),
        "a field of another type": STRUCTS.replace("text file = null", "int file"),
        "a field of another name": STRUCTS.replace("src", "inputs"),
        "Dep differs": STRUCTS.replace("struct Dep { Target *[] src", "struct Dep { int src"),
    },
)
def test_other_structs_of_the_same_names_are_not_vmake(structs):
    assert findings_of(structs + ABC + "Rule r = { {&a}, {&a} }; Rule s = r;") == []


def test_a_valid_build_does_not_import_networkx(project):
    project.write({"main.ddl": STRUCTS + ABC + "Rule r = { {&a}, {&b} };"})
    code = "import sys; from ddllint.cli.main import main; print(main(['check']), 'networkx' in sys.modules)"
    result = subprocess.run([sys.executable, "-c", code], cwd=project.folder, capture_output=True, text=True)
    assert result.stdout == "0 False\n"


def test_the_corpus_is_clean_until_a_mistake_is_planted(small_corpus):
    assert small_corpus.places("--select", "vmake") == []
    name = "tools/vmake/sample/default.vm.ddl"
    small_corpus.write(
        {name: small_corpus.read(name) + "Dep back = { {&main}, {&h1} }; Rule again = { {}, {&map} };"}
    )
    rules = [finding["rule"] for finding in small_corpus.findings("--select", "vmake", name)]
    assert sorted(rules) == ["vmake/multiple-rules", "vmake/target-cycle"]
