"""The package as users get it: from a wheel and from a git URL, in a new environment."""

import json
import shutil
import subprocess
import sys
import venv

import pytest


@pytest.fixture(scope="module", params=["wheel", pytest.param("git", marks=pytest.mark.slow)])
def installed(request, clone, libraries, tmp_path_factory):
    folder = tmp_path_factory.mktemp("install")
    venv.create(folder / "venv", symlinks=True)
    install = [sys.executable, "-m", "pip", "--python", folder / "venv", "install", "--quiet"]
    if request.param == "wheel":
        source = shutil.copytree(clone, folder / "source")
        subprocess.run(
            [sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, source], check=True
        )
        subprocess.run([*install, *folder.glob("*.whl")], check=True)
    else:
        (packages,) = folder.glob("venv/lib/*/site-packages")
        (packages / "borrowed.pth").write_text(str(libraries))
        subprocess.run([*install, "--no-build-isolation", f"git+{clone.as_uri()}"], check=True)

    def run(project, *arguments):
        command = [folder / "venv/bin/ddllint", *arguments]
        return subprocess.run(command, cwd=project.folder, capture_output=True, encoding="utf-8", check=False)

    return run


def test_the_base_install_has_every_part(installed, project, repository):
    shutil.copytree(repository / "examples", project.folder / "examples")
    assert installed(project, "check", "examples/menu", "examples/expl").returncode == 0
    assert "pointer-out-of-bounds" in installed(project, "check", "examples/mistakes.ddl").stdout
    assert "vmake/target-cycle" in installed(project, "explain").stdout
    assert "digraph" in installed(project, "graph", "examples/menu/menu.ddl").stdout
    assert (
        "<script" in installed(project, "graph", "examples/menu/menu.ddl", "--output-format", "html").stdout
    )
    assert "contract/violated" in installed(project, "explain").stdout
    result = installed(project, "server")
    assert (result.returncode, "[server]" in result.stderr) == (2, True)


@pytest.mark.slow
def test_the_largest_real_file(installed, corpus):
    name = "tools/CondLangLR1/DDL/DDL.ddl"
    check = ["check", name, "--prelude", "tools/CondLangLR1/LangTypes.ddl"]
    assert installed(corpus, *check).returncode == 0
    corpus.write({name: corpus.read(name).replace("lang.rules+67", "lang.rules+6700", 1)})
    assert "points to element 6700 of `lang.rules`" in installed(corpus, *check).stdout
    (result,) = json.loads(installed(corpus, *check, "--output-format", "sarif").stdout)["runs"][0]["results"]
    assert result["ruleId"] == "pointer-out-of-bounds"
