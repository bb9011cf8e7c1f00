from ddllint.plugin.testing import assert_examples, assert_findings, findings_of
from ddllint_example import LowPort


def test_the_examples_in_the_docstring():
    assert_examples(LowPort)


def test_ports_inside_arrays():
    assert_findings(
        """
        struct Server { text host; uint16 port; };
        Server[] servers = {
            { "a", 8080 },
            { "b", 400 + 43 },  // expect: example/low-port "`servers[1].port` is 443"
            { "c", 0 }
        };
        """,
        LowPort,
    )


def test_the_lowest_port_is_an_option():
    assert_findings(
        """
        struct Server { uint16 port; };
        Server web = { 80 };
        Server shell = { 22 };  // expect: example/low-port "use 80 or above"
        """,
        LowPort,
        files={"ddllint.toml": "[options.example]\nlowest = 80"},
    )


def test_the_entry_point_is_installed():
    # No rule is passed, so this one can come only from the installed distribution.
    found = findings_of("struct Server { uint16 port; }; Server web = { 80 };")
    assert [finding.rule for finding in found] == ["example/low-port"]
