"""action.yml: GitHub's schema accepts it, and its scripts are run as a runner would run them."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

pytestmark = pytest.mark.skipif(os.name != "posix" or not shutil.which("bash"), reason="it needs bash")

SCHEMA = "struct Target { text file; };\n"
FILES = {"schema.ddl": SCHEMA, "data.ddl": "Target a1 = { 'a1' };\n"}
_NAME = r"'[^']*'|cancelled\(\)|[a-z][\w.-]*"


class Job:
    """Runs the steps that are scripts, and keeps the inputs of those that use another action."""

    def __init__(self, action, folder, temp, context):
        self.steps = yaml.safe_load(action.read_text(encoding="utf-8"))
        self.context = {f"inputs.{name}": input["default"] for name, input in self.steps["inputs"].items()}
        self.context |= context
        self.folder, self.temp, self.used, self.failed = folder, temp, {}, False
        self.files = {name: temp / name for name in ("GITHUB_OUTPUT", "GITHUB_PATH", "GITHUB_STEP_SUMMARY")}
        self.env = {**os.environ, **self.files, "RUNNER_TEMP": temp, "GITHUB_ACTION_PATH": action.parent}
        for path in self.files.values():
            path.write_text("")

    def run(self, install):
        if not install:
            self.files["GITHUB_PATH"].write_text(f"{Path(sys.executable).parent}\n")
        for step in self.steps["runs"]["steps"]:
            condition = step.get("if", "${{ 'always' }}")
            is_due = self.value(condition) and ("cancelled()" in condition or not self.failed)
            if is_due and "uses" in step:
                self.used[step["uses"].partition("@")[0]] = {
                    k: self.value(v) for k, v in step["with"].items()
                }
            elif is_due and (install or step["name"] != "Install ddllint"):
                self.script(step)
        return self

    def script(self, step):
        env = {**self.env, **{name: self.value(text) for name, text in step["env"].items()}}
        env["PATH"] = os.pathsep.join([*self.files["GITHUB_PATH"].read_text().splitlines(), os.defpath])
        self.files["GITHUB_OUTPUT"].write_text("")
        command = ["bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", step["run"]]
        self.failed |= bool(subprocess.run(command, cwd=self.folder, env=env, check=False).returncode)
        for name, _, text in (
            line.partition("=") for line in self.files["GITHUB_OUTPUT"].read_text().splitlines()
        ):
            self.context[f"steps.{step['id']}.outputs.{name}"] = text

    def value(self, text):
        found = re.fullmatch(r"\$\{\{ (.*) \}\}", str(text))
        if not found:
            return text
        python = re.sub(_NAME, lambda name: name[0] if name[0][0] == "'" else f"get({name[0]!r})", found[1])
        python = re.sub("!(?!=)", "not ", python).replace("&&", "and").replace("||", "or")
        return eval(python, {"get": lambda name: self.context.get(name, "")})

    @property
    def summary(self):
        return self.files["GITHUB_STEP_SUMMARY"].read_text(encoding="utf-8")

    @property
    def uploaded(self):
        log = Path(self.used["github/codeql-action/upload-sarif"]["sarif_file"])
        return [result["ruleId"] for result in json.loads(log.read_bytes())["runs"][0]["results"]]


@pytest.fixture
def job(repository, tmp_path_factory):
    def run(folder, context, action=repository / "action.yml"):
        return Job(action, folder, tmp_path_factory.mktemp("runner"), context).run(
            action.parent != repository
        )

    return run


def test_the_schema_accepts_it_and_no_script_has_an_expression(repository):
    action = repository / "action.yml"
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.github-actions", action]
    assert subprocess.run(command, check=False).returncode == 0
    assert not any(
        "${{" in step.get("run", "") for step in yaml.safe_load(action.read_bytes())["runs"]["steps"]
    )


def test_a_pull_request_in_a_shallow_checkout(repo, job, repository, tmp_path):
    base = repo.commit(FILES).git("rev-parse", "HEAD")
    repo.git("checkout", "-b", "topic")
    tip = repo.commit({"schema.ddl": SCHEMA.replace("{", "{ text desc;"), "venv.py": "1/0"}).git(
        "rev-parse", "HEAD"
    )
    repo.git("checkout", "main")
    repo.commit({"later.ddl": "int later = 1;"}).git("checkout", "-b", "trial")
    repo.git("merge", "--no-edit", "topic")
    repo.git("clone", "--depth=1", repo.folder.as_uri(), "../checkout")
    copy = tmp_path / "action"
    for name in "ddllint", "rules", "plugins":
        shutil.copytree(repository / name, copy / name, ignore=shutil.ignore_patterns("*.so", "__pycache__"))
    for name in "action.yml", "pyproject.toml", "setup.py", "README.md", "LICENSE":
        shutil.copy(repository / name, copy)
    context = {
        "github.event.pull_request.base.sha": base,
        "github.event.pull_request.head.sha": tip,
        "steps.python.outputs.python-path": sys.executable,
    }
    done = job(repo.folder.parent / "checkout", context, copy / "action.yml")
    assert (done.failed, done.uploaded) == (True, ["shifted-initializer"])
    assert '! a1.file: "a1" -> ""' in done.summary
    assert "later" not in done.summary
    assert done.context["steps.diff.outputs.changed"] == "true"


def test_a_push_is_only_checked(repo, job):
    done = job(repo.commit(FILES).folder, {})
    assert (done.failed, done.uploaded, done.summary) == (False, [], "")


def test_changed_values_alone_do_not_fail_the_job(repo, job):
    repo.commit(FILES).write({"data.ddl": "Target a1 = { 'b' };"})
    done = job(repo.folder, {"inputs.against": "HEAD", "inputs.upload-sarif": "false"})
    assert (done.failed, "a1.file" in done.summary, list(done.used)) == (
        False,
        True,
        ["actions/setup-python"],
    )


def test_inputs_are_data(repo, job):
    names = ["a b.ddl", "$(touch ran).ddl", "--fix", "*"]
    repo.commit({**dict.fromkeys(names, "int a = 0x1;"), "unnamed.ddl": "int a = 0x1;"})
    done = job(repo.folder, {"inputs.paths": "\r\n".join(names) + "\n", "inputs.fail-on": "never"})
    assert (done.failed, len(done.uploaded)) == (False, len(names))
    for name in "against", "extend-select", "fail-on":
        assert job(repo.folder, {f"inputs.{name}": '"; touch ran; `touch ran` --fix'}).failed
    assert repo.git("status", "--porcelain") == ""
