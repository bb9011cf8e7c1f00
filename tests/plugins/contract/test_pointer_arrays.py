"""`unique` and `index` follow an array of pointers."""

from ddllint.plugin.testing import assert_findings, fixed

UNIQUE = "struct D { int id; /* ddllint: must[unique] */ };\n"
INDEX = "struct D { int id; /* ddllint: must[index] */ };\n"


def test_unique_compares_what_one_array_points_to():
    assert_findings(f"""{UNIQUE}
        D a = {{ 1 }};
        D b = {{ 1 }};  // expect: contract/violated "like `a.id`, but must be unique in `all`"
        D c = {{ 2 }};
        D d = {{ 2 }};
        D*[] all = {{ &a, null, &b, &c }};
        D*[] copy = all;
        D*[9] others = {{ &a, &d }};
        D*[] twice = {{ &c, &c }};  // expect: contract/violated "the same struct as `twice[0]`"
    """)


def test_the_array_may_lie_anywhere_and_point_to_several_types():
    assert_findings(f"""{UNIQUE}
        struct Other {{ int id; }};
        struct Book {{ {{D,Other}} *[][] pages; Book*[] parts; }};
        D a = {{ 1 }};
        Other other = {{ 1 }};
        D[] rows = {{ {{ 1 }} }};  // expect: contract/violated "`book.pages[0][2]` points to its struct"
        Book book = {{ {{ {{ &a, &other, rows+0 }} }}, {{ &book }} }};
    """)


def test_pointers_to_pointers_are_followed():
    data = "D a = { 0 }; D b = { %d }; D *p = &a; D *q = &b; D *none = null; D **pp = &p; D **qq = &q;"
    arrays = (
        "D**[] all = { &p, &q, &none, null };",
        "D***[] all = { &pp, &qq };",
        "{D,D*} *[] all = { &a, &q };",
    )
    for schema in UNIQUE, INDEX:
        for array in arrays:
            assert_findings(schema + data % 1 + array)
            assert_findings(schema + data % 0 + array + ' // expect: contract/violated "`b.id` is 0"')


def test_a_pointer_cannot_lead_to_itself():
    assert_findings(UNIQUE + "type P = {D,P} *; P p = &p; P[] all = { &p };  // expect: type-cycle")


def test_references_to_the_rows_of_a_table_are_free():
    assert_findings("""
        struct D { int id; /* ddllint: must[index, unique] */ };
        D[] rows = { { 0 }, { 1 } };
        D*[] references = { rows+1, rows+1, rows+0 };
    """)


def test_an_index_is_that_in_the_longest_array():
    source = INDEX + "D a = { 0 }; D b = { %d }; D*[] needs = { &b }; D*[] all = { &a, &b };"
    assert_findings(source % 1)
    assert_findings(source % 0 + ' // expect: contract/violated "its index in `all`, 1"')
    assert fixed(source % 0, unsafe=True) == source % 1


def test_what_has_failed_breaks_no_contract():
    assert_findings("""
        struct D { int id; /* ddllint: must[index, unique] */ };
        D a = { 1/0 };  // expect: division-by-zero
        D b = nope;     // expect: unresolved-name
        D*[] all = { &a, &a, &b, &gone };  // expect: unresolved-name
    """)
