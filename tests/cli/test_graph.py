"""The arguments of `ddllint graph`."""

import pytest


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["menu.ddl", "--depth", "1"], "--depth needs --focus"),
        (["menu.ddl", "--edges", "raeds"], "unknown edge kind `raeds`"),
        (["menu.ddl", "--focus", "nothing"], "unknown name `nothing`"),
        (["menu.ddl", "--output-file", "g.png"], "dot -Tpng"),
        (["menu.ddl", "--output-file", "types.ddl"], "named like a source file"),
        ([".", "--level", "scope"], "needs a file"),
        (["gone.ddl"], "cannot read gone.ddl"),
    ],
)
def test_wrong_usage(menu, arguments, message):
    result = menu.run("graph", *arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
