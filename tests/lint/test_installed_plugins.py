from importlib.metadata import entry_points

from ddllint.lint.installed_plugins import installed


def test_the_quick_reading_agrees_with_the_standard_library(project, monkeypatch):
    listing = (
        "[other]\nx = y\n\n[ddllint]\n# a comment\none = os.path : join [extra]\ntwo=os\n[later]\nz = w\n"
    )
    project.write({"My_Plugin-1.2.dist-info/entry_points.txt": listing})
    project.write({"My_Plugin-1.2.dist-info/METADATA": "Name: My.Plugin\nVersion: 1.2\n"})
    monkeypatch.syspath_prepend(project.folder)
    expected = {(point.name, point.load()) for point in entry_points(group="ddllint")}
    assert {(point.name, point.load()) for point in installed()} == expected
    assert {point.version for point in installed() if point.distribution == "my-plugin"} == {"1.2"}
    assert {"one", "two", "rules"} <= {name for name, _ in expected}
