"""The arguments of `ddllint graph`."""

from titles import cases


@cases(
    ("arguments", "message"),
    {
        "depth without focus": (["menu.ddl", "--depth", "1"], "--depth needs --focus"),
        "an unknown edge kind": (["menu.ddl", "--edges", "raeds"], "unknown edge kind `raeds`"),
        "an unknown name": (["menu.ddl", "--focus", "nothing"], "unknown name `nothing`"),
        "an unknown suffix": (["menu.ddl", "--output-file", "g.png"], "dot -Tpng"),
        "output over a source": (["menu.ddl", "--output-file", "types.ddl"], "named like a source file"),
        "scopes of a folder": ([".", "--level", "scope"], "needs a file"),
        "a missing file": (["gone.ddl"], "cannot read gone.ddl"),
    },
)
def test_wrong_usage(menu, arguments, message):
    result = menu.run("graph", *arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
