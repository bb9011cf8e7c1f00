"""The types of expressions and statements."""

from titles import cases

VALID = {
    "arithmetic": "g = a[a[5 + g]] + g * -3 - -g % 2 / (1 + head.next.next.value);",
    "numbers": "g = g-1; g = 007; g = 123456789012345678901234567890;",
    "strings": 't = "a // b /* c */ \\ ; é"; t = ""; t = "\\"; words[1] = t;',
    "comparisons of strings": 'if "a" == t and "a" < t AND t >= words[0] then endif;',
    "logic": "if not g < 1 or NOT (g > 2 OR g != 3) then else endif;",
    "comparisons of records": "if head == NULL or null != head or head == head.next then endif;",
    "assignments of records": (
        "head = NULL; head = null; head = alloc(); head.next = alloc(); head = make(1, NULL);"
    ),
    "the heap": "g = initialize(); g = free(head); free(head.next); head = free(head);",
    "input and output": "read(g); read(t); read(a[g]); read(head.name); write(g + 1); write(t); breakpoint;",
    "results of system calls": (
        'g = exposcall("Write", -2, g); t = exposcall(t); head = exposcall("Alloc", 8);'
    ),
    "system calls anywhere": (
        'exposcall("Exit"); g = exposcall("Create", t, 1, head); if exposcall("Fork") == 0 then endif;'
    ),
    "indexes and divisors at their limits": "a[0] = a[9]; a[20 - 11] = a[-1 / 2]; g = 0 / 1; g = 1 / g;",
}
INVALID = {
    "a string for a number": ("g = t;", "type-mismatch"),
    "a number for a string": ("t = 1;", "type-mismatch"),
    "NULL for a number": ("g = NULL;", "type-mismatch"),
    "alloc for a number": ("g = alloc();", "type-mismatch"),
    "a condition for a number": ("g = g < 1;", "type-mismatch"),
    "another record": ("head = o;", "type-mismatch"),
    "zero for a record": ("head = 0;", "type-mismatch"),
    "initialize for a record": ("head = initialize();", "type-mismatch"),
    "free for a string": ("t = free(head);", "type-mismatch"),
    "null is assigned": ("null = head;", "type-mismatch"),
    "a sum of strings": ("t = t + t + t;", "type-mismatch"),
    "minus before a string": ("g = -t;", "type-mismatch"),
    "a function as a value": ("g = make;", "type-mismatch"),
    "a number is called": ("g = g(1);", "type-mismatch"),
    "a number is indexed": ("g = g[1];", "type-mismatch"),
    "a string as an index": ("g = a[t];", "type-mismatch"),
    "two indexes": ("g = a[1][2];", "type-mismatch"),
    "a number as a condition": ("if g then endif;", "type-mismatch"),
    "a record as a condition": ("while head do endwhile;", "type-mismatch"),
    "a number before and": ("if g and g < 1 then endif;", "type-mismatch"),
    "not before a number": ("if not g then endif;", "type-mismatch"),
    "a number equals a string": ("if g == t then endif;", "type-mismatch"),
    "a number equals NULL": ("if g == NULL then endif;", "type-mismatch"),
    "records of two types are compared": ("if head == o then endif;", "type-mismatch"),
    "records in order": ("if head < head then endif;", "type-mismatch"),
    "a condition is compared": ("if (g == g) == a[3] then endif;", "type-mismatch"),
    "a chain of comparisons": ("if 1 < g < 3 then endif;", "type-mismatch"),
    "a record is read": ("read(head);", "type-mismatch"),
    "a literal is read": ("read(1);", "type-mismatch"),
    "a sum is read": ("read(g + 1);", "type-mismatch"),
    "a record is written": ("write(head);", "type-mismatch"),
    "NULL is written": ("write(NULL);", "type-mismatch"),
    "a condition is written": ("write(g < 1);", "type-mismatch"),
    "a number is freed": ("free(g);", "type-mismatch"),
    "NULL is freed": ("free(NULL);", "type-mismatch"),
    "a string as an argument": ("head = make(t, head);", "type-mismatch"),
    "another record as an argument": ("head = make(1, o);", "type-mismatch"),
    "too few arguments": ("head = make(1);", "argument-count"),
    "alloc with an argument": ("head = alloc(8);", "argument-count"),
    "exposcall without one": ("g = exposcall();", "argument-count"),
    "an array is assigned": ("a = a;", "invalid-array"),
    "an array as a value": ("g = a;", "invalid-array"),
    "an array is read": ("read(a);", "invalid-array"),
    "an array as an argument": ("head = make(a, head);", "invalid-array"),
    "an array in a system call": ("g = exposcall(t, a);", "invalid-array"),
    "an index past the end": ("a[10] = 1;", "index-out-of-bounds"),
    "a negative index": ("g = a[-1];", "index-out-of-bounds"),
    "a computed index": ("read(words[(1 + 1) * 1]);", "index-out-of-bounds"),
    "division by zero": ("g = g / 0;", "division-by-zero"),
    "a remainder by a computed zero": ("g = a[1 % (3 - 3)];", "division-by-zero"),
    "a misspelt field, twice": ("g = head.next.valeu + head.valeu;", 'no-such-field "`value`"'),
    "a field of a string": ("g = t.value.value;", "no-such-field"),
    "an undeclared name, three times": ("nothing = nothing.value + nothing[1];", "undeclared-name"),
    "a misspelt initialize": ("intialize();", 'undeclared-name "`initialize`"'),
    "a misspelt NULL": ("head = Null;", 'undeclared-name "`NULL`"'),
    "main is called": ("g = main();", "invalid-main"),
    "a call as a statement": ("make(1, head);", 'syntax-error "not a statement"'),
    "alloc as a statement": ("alloc();", 'syntax-error "not a statement"'),
    "an early return": ("return 1;", "misplaced-return"),
    "a return in a loop": ("while g < 1 do return 1; endwhile;", "misplaced-return"),
    "continue outside a loop": ("continue;", "jump-outside-loop"),
    "break after a loop": (
        "while g < 1 do break; endwhile; if g < 1 then break; endif;",
        "jump-outside-loop",
    ),
}


@cases("statements", VALID)
def test_valid(check_body, statements):
    check_body(statements)


@cases(("statements", "rule"), INVALID)
def test_one_mistake_is_one_finding(check_body, statements, rule):
    check_body(f"{statements} // expect: expl/{rule}")
