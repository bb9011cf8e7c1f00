"""Mistakes that students make with classes and the heap."""

import re

from titles import cases

from ddllint.plugin import group_findings
from ddllint.plugin.testing import findings_of, fixed

PEOPLE = """\
class
Person {
  decl
    str first_name;
    int age;
    int set_age(int age);
  enddecl
  int set_age(int age) { begin self.age = age; write(self.first_name); return 0; end }
}
Student extends Person {
  decl
    str dept;
    int show();
  enddecl
  int show() { begin write(self.dept); return self.age; end }
}
endclass
decl Student s; enddecl
int main() { begin initialize(); s = new(Student); return s.set_age(3) + s.show(); end }
"""
NO_WORDS = re.sub(r"  (end)?decl\n", "", PEOPLE)


def kinds(problems, text):
    return [problem.kind for problem in problems(text)]


def test_a_program_with_classes_may_have_underscores(problems):
    assert problems(PEOPLE) == []
    assert kinds(problems, PEOPLE.replace("s.set_age", "s.set_aeg")) == ["no-such-method"]
    assert kinds(problems, PEOPLE.replace("dept", "d\u00e9pt")) == ["invalid-name"]


@cases(
    "text",
    {
        "no decl and no enddecl": NO_WORDS,
        "no decl": PEOPLE.replace("  decl\n", ""),
        "fields alone": re.sub(r"    int \w+\(.*\n", "", NO_WORDS),
        "no block": re.sub(r"(?s)  decl\n.*?enddecl\n", "", PEOPLE),
        "a field after the methods": NO_WORDS.replace("    int age;\n", "").replace(
            "}\n}\nStudent", "}\n  int age;\n}\nStudent"
        ),
        "no endclass": PEOPLE.replace("endclass\n", ""),
        "no endclass and a second class": PEOPLE.replace("endclass\n", "").replace(
            "Student extends", "class Student extends"
        ),
    },
)
def test_a_missing_decl_or_endclass_is_one_group_that_hides_nothing(text):
    assert len(group_findings(findings_of(text, name="a.expl"))) == 1
    assert len(group_findings(findings_of(text.replace("s.show()", "s.show(1)"), name="a.expl"))) == 2


def test_a_parameter_assigned_to_itself(problems):
    text = PEOPLE.replace("self.age = age", "age = age")
    assert kinds(problems, text) == ["self-assignment"]
    assert (fixed(text, name="a.expl"), fixed(text, name="a.expl", unsafe=True)) == (text, PEOPLE)
    assert problems(text.replace("int age;", "int years;").replace("self.age", "self.years")) == []


def test_an_inherited_field_counts(problems):
    text = PEOPLE.replace("show()", "show(int age)", 2).replace("s.show()", "s.show(1)")
    assert kinds(problems, text.replace("write(self.dept)", "age = age")) == ["self-assignment"]


def test_a_method_called_on_a_global_that_nothing_assigns(problems):
    (found,) = problems(PEOPLE.replace("s = new(Student);", ""))
    assert (found.kind, found.help) == ("unassigned-object", "make one first: `s = new(Student);`")
    assert kinds(problems, PEOPLE.replace("s = new(Student)", "s = new Student")) == ["syntax-error"]
    assert kinds(problems, PEOPLE.replace("s = new(", "ss = new(")) == ["undeclared-name"]


def test_an_assignment_in_another_function_counts(problems):
    make = "int make(); enddecl int make() { begin s = new(Student); return 0; end }"
    assert (
        problems(PEOPLE.replace("s = new(Student);", "write(make());").replace("s; enddecl", f"s; {make}"))
        == []
    )


def heap(main, other="n = 0;"):
    return f"""type node {{ int v; }} endtype decl node p; int n, f(); enddecl
        int f() {{ begin {other} return p.v; end }}
        int main() {{ begin {main} return f() + n; end }}"""


@cases(
    "text",
    {
        "alloc": heap("p = alloc(); p = alloc(); initialize();"),
        "system calls": heap('p = exposcall("Alloc", 1); n = exposcall("Heapset");'),
        "in a loop": heap("while n < 3 do p = alloc(); initialize(); endwhile;"),
        "in a function": heap("", "p = alloc(); n = initialize();"),
        "new": PEOPLE.replace("initialize(); s = new(Student);", "s = new(Student); initialize();"),
    },
)
def test_an_allocation_before_initialize(problems, text):
    assert kinds(problems, text) == ["late-initialize"]


@cases(
    "text",
    {
        "between two": heap("initialize(); p = alloc(); initialize();"),
        "after a branch": heap("if n == 0 then initialize(); endif; p = alloc();"),
        "in a later turn of a loop": heap(
            "while n < 3 do if n > 0 then p = alloc(); else initialize(); endif; n = n + 1; endwhile;"
        ),
        "a function has initialized": heap("n = f(); p = alloc(); initialize();", "initialize();"),
        "main has initialized": heap("initialize();", "p = alloc(); initialize();"),
    },
)
def test_an_allocation_that_may_follow_initialize(problems, text):
    assert problems(text) == []


def test_a_parameter_of_another_type_is_not_stored_in_the_field(problems):
    method = "int k(str age) { begin age = age; return self.age; end }"
    text = f"class A {{ decl int age; int k(str age); enddecl {method} }} endclass"
    (found,) = [each for each in problems(text) if each.kind == "self-assignment"]
    assert (found.fix, found.help) == (None, "the field `self.age` is `int`, and cannot take `str`")
