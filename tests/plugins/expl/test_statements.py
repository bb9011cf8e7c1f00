"""The types of expressions and statements."""

import pytest

VALID = [
    "g = a[a[5 + g]] + g * -3 - -g % 2 / (1 + head.next.next.value);",
    "g = g-1; g = 007; g = 123456789012345678901234567890;",
    't = "a // b /* c */ \\ ; é"; t = ""; t = "\\"; words[1] = t;',
    'if "a" == t and "a" < t AND t >= words[0] then endif;',
    "if not g < 1 or NOT (g > 2 OR g != 3) then else endif;",
    "if head == NULL or null != head or head == head.next then endif;",
    "head = NULL; head = null; head = alloc(); head.next = alloc(); head = make(1, NULL);",
    "g = initialize(); g = free(head); free(head.next); head = free(head);",
    "read(g); read(t); read(a[g]); read(head.name); write(g + 1); write(t); breakpoint;",
    'g = exposcall("Write", -2, g); t = exposcall(t); head = exposcall("Alloc", 8);',
    'exposcall("Exit"); g = exposcall("Create", t, 1, head); if exposcall("Fork") == 0 then endif;',
    "a[0] = a[9]; a[20 - 11] = a[-1 / 2]; g = 0 / 1; g = 1 / g;",
]
INVALID = [
    ("g = t;", "type-mismatch"),
    ("t = 1;", "type-mismatch"),
    ("g = NULL;", "type-mismatch"),
    ("g = alloc();", "type-mismatch"),
    ("g = g < 1;", "type-mismatch"),
    ("head = o;", "type-mismatch"),
    ("head = 0;", "type-mismatch"),
    ("head = initialize();", "type-mismatch"),
    ("t = free(head);", "type-mismatch"),
    ("null = head;", "type-mismatch"),
    ("t = t + t + t;", "type-mismatch"),
    ("g = -t;", "type-mismatch"),
    ("g = make;", "type-mismatch"),
    ("g = g(1);", "type-mismatch"),
    ("g = g[1];", "type-mismatch"),
    ("g = a[t];", "type-mismatch"),
    ("g = a[1][2];", "type-mismatch"),
    ("if g then endif;", "type-mismatch"),
    ("while head do endwhile;", "type-mismatch"),
    ("if g and g < 1 then endif;", "type-mismatch"),
    ("if not g then endif;", "type-mismatch"),
    ("if g == t then endif;", "type-mismatch"),
    ("if g == NULL then endif;", "type-mismatch"),
    ("if head == o then endif;", "type-mismatch"),
    ("if head < head then endif;", "type-mismatch"),
    ("if (g == g) == a[3] then endif;", "type-mismatch"),
    ("if 1 < g < 3 then endif;", "type-mismatch"),
    ("read(head);", "type-mismatch"),
    ("read(1);", "type-mismatch"),
    ("read(g + 1);", "type-mismatch"),
    ("write(head);", "type-mismatch"),
    ("write(NULL);", "type-mismatch"),
    ("write(g < 1);", "type-mismatch"),
    ("free(g);", "type-mismatch"),
    ("free(NULL);", "type-mismatch"),
    ("head = make(t, head);", "type-mismatch"),
    ("head = make(1, o);", "type-mismatch"),
    ("head = make(1);", "argument-count"),
    ("head = alloc(8);", "argument-count"),
    ("g = exposcall();", "argument-count"),
    ("a = a;", "invalid-array"),
    ("g = a;", "invalid-array"),
    ("read(a);", "invalid-array"),
    ("head = make(a, head);", "invalid-array"),
    ("g = exposcall(t, a);", "invalid-array"),
    ("a[10] = 1;", "index-out-of-bounds"),
    ("g = a[-1];", "index-out-of-bounds"),
    ("read(words[(1 + 1) * 1]);", "index-out-of-bounds"),
    ("g = g / 0;", "division-by-zero"),
    ("g = a[1 % (3 - 3)];", "division-by-zero"),
    ("g = head.next.valeu + head.valeu;", 'no-such-field "`value`"'),
    ("g = t.value.value;", "no-such-field"),
    ("nothing = nothing.value + nothing[1];", "undeclared-name"),
    ("intialize();", 'undeclared-name "`initialize`"'),
    ("head = Null;", 'undeclared-name "`NULL`"'),
    ("g = main();", "invalid-main"),
    ("make(1, head);", 'syntax-error "not a statement"'),
    ("alloc();", 'syntax-error "not a statement"'),
    ("return 1;", "misplaced-return"),
    ("while g < 1 do return 1; endwhile;", "misplaced-return"),
    ("continue;", "jump-outside-loop"),
    ("while g < 1 do break; endwhile; if g < 1 then break; endif;", "jump-outside-loop"),
]


@pytest.mark.parametrize("statements", VALID)
def test_valid(check_body, statements):
    check_body(statements)


@pytest.mark.parametrize(("statements", "rule"), INVALID)
def test_one_mistake_is_one_finding(check_body, statements, rule):
    check_body(f"{statements} // expect: expl/{rule}")
