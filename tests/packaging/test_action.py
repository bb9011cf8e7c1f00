"""action.yml: GitHub's schema accepts it, and its scripts are run as a runner would run them."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest
import yaml
from running import in_this_process

pytestmark = pytest.mark.skipif(os.name != "posix" or not shutil.which("bash"), reason="it needs bash")

SCHEMA = "struct Target { text file; };\n"
FILES = {"schema.ddl": SCHEMA, "data.ddl": "Target a1 = { 'a1' };\n"}
_NAME = r"'[^']*'|cancelled\(\)|[a-z][\w.-]*"


def in_bash(script, folder, env):
    command = ["bash", "--noprofile", "--norc", "-eo", "pipefail", "-c", script]
    return subprocess.run(command, cwd=folder, env=env, capture_output=True, text=True, check=False)


def without_processes(script, folder, env):
    """Runs a script that is one call of ddllint, and the calls that this makes, in the tests' process."""

    def inner_run(command, **_options):
        done = in_this_process(command[command.index("ddllint") + 1 :], ".", None, dict(os.environ))
        return subprocess.CompletedProcess(
            command, done.returncode, done.stdout.encode(), done.stderr.encode()
        )

    program, *arguments = script.split()
    assert program == "ddllint"
    with mock.patch("ddllint.cli.action.steps.subprocess", run=inner_run):
        return in_this_process(arguments, folder, None, {name: str(value) for name, value in env.items()})


class Job:
    """Runs the steps that are scripts, and keeps the inputs of those that use another action."""

    def __init__(self, action, folder, temp, context, shell):
        self.shell = shell
        self.steps = yaml.safe_load(action.read_text(encoding="utf-8"))
        self.context = {f"inputs.{name}": input["default"] for name, input in self.steps["inputs"].items()}
        self.context |= context
        self.folder, self.temp, self.used, self.failed = folder, temp, {}, False
        self.log = ""
        self.files = {name: temp / name for name in ("GITHUB_OUTPUT", "GITHUB_PATH", "GITHUB_STEP_SUMMARY")}
        self.path = [os.path.dirname(shutil.which("git")), os.defpath]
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
        env["PATH"] = os.pathsep.join([*self.files["GITHUB_PATH"].read_text().splitlines(), *self.path])
        self.files["GITHUB_OUTPUT"].write_text("")
        done = self.shell(step["run"], self.folder, env)
        self.failed |= bool(done.returncode)
        self.log += done.stdout + done.stderr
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
    def run(folder, context, action=repository / "action.yml", shell=without_processes):
        temp = tmp_path_factory.mktemp("runner")
        return Job(action, folder, temp, context, shell).run(install=action.parent != repository)

    return run


def test_the_schema_accepts_it_and_no_script_has_an_expression(repository):
    action = repository / "action.yml"
    command = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.github-actions", action]
    assert subprocess.run(command, check=False).returncode == 0
    assert not any(
        "${{" in step.get("run", "") for step in yaml.safe_load(action.read_bytes())["runs"]["steps"]
    )


PYTHON = """#!{bash}
[[ :$LD_LIBRARY_PATH: = *:"{home}/lib":* ]] || {{ echo "libpython is not found"; exit 127; }}
[[ $* = *"-m venv "* ]] || exec -a "$0" "{python}" "$@"
(exec -a "$0" "{python}" "$@" --without-pip) || exit
cd "${{@: -1}}"/lib/*/site-packages && echo "{borrowed}" >borrowed.pth
"""


def python_that_needs_its_libraries(home, borrowed):
    """It stands in for a build of setup-python outside the hosted tool cache, as in a container job.

    The environments that it makes have pip and other libraries from the folder `borrowed`.
    """
    python = home / "bin/python"
    python.parent.mkdir(parents=True)
    (home / "lib").symlink_to(Path(sys.base_prefix) / "lib")
    real = os.path.realpath(sys.executable)
    python.write_text(PYTHON.format(bash=shutil.which("bash"), home=home, python=real, borrowed=borrowed))
    python.chmod(0o755)
    return str(python)


PACKAGE = """
[project]
name = "ddllint-house"
version = "1"
dependencies = ["ddllint"]
entry-points.ddllint.house = "house"
[tool.setuptools]
py-modules = ["house", "hosts"]
"""


@pytest.mark.slow
def test_a_pull_request_in_a_container_with_a_plugin_to_install(
    repo, job, repository, tmp_path, own_rules, libraries, monkeypatch
):
    monkeypatch.setenv("PIP_NO_BUILD_ISOLATION", "0")  # To pip, 0 means no isolation.
    repo.write({**own_rules, "lint/pyproject.toml": PACKAGE})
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
        "steps.python.outputs.python-path": python_that_needs_its_libraries(tmp_path / "a python", libraries),
        "inputs.plugins": "./lint\n",
    }
    done = job(repo.folder.parent / "checkout", context, copy / "action.yml", in_bash)
    assert "steps.check.outputs.sarif-file" in done.context, done.log
    assert (done.failed, sorted(done.uploaded)) == (True, ["house/local-host", "shifted-initializer"])
    assert '! a1.file: "a1" -> ""' in done.summary
    assert "later" not in done.summary
    assert done.context["steps.diff.outputs.changed"] == "true"


def test_a_scheduled_run_checks_with_the_documented_rule_of_a_team(repo, job, own_rules):
    inputs = yaml.safe_load(own_rules[".github/workflows/ddllint.yml"])["jobs"]["check"]["steps"][-1]["with"]
    done = job(
        repo.commit(own_rules).folder,
        {f"inputs.{name}": text for name, text in inputs.items()},
        shell=in_bash,
    )
    assert (done.failed, done.uploaded, done.summary) == (True, ["house/local-host"], ""), done.log


def test_a_plugin_file_that_is_not_there_fails_the_job(repo, job):
    done = job(repo.commit(FILES).folder, {"inputs.plugins": "lint/house.py"})
    assert (done.failed, "cannot read the plugin lint/house.py" in done.log) == (True, True), done.log


def test_changed_values_alone_do_not_fail_the_job(repo, job):
    repo.commit(FILES).write({"data.ddl": "Target a1 = { 'b' };"})
    done = job(repo.folder, {"inputs.against": "HEAD", "inputs.upload-sarif": "false"})
    assert (done.failed, "a1.file" in done.summary, list(done.used)) == (
        False,
        True,
        ["actions/setup-python"],
    )


@pytest.mark.slow
def test_inputs_are_data(repo, job):
    names = ["a b.ddl", "$(touch ran).ddl", "--fix", "*"]
    repo.commit({**dict.fromkeys(names, "int a = 0x1;"), "unnamed.ddl": "int a = 0x1;"})
    done = job(
        repo.folder, {"inputs.paths": "\r\n".join(names) + "\n", "inputs.fail-on": "never"}, shell=in_bash
    )
    assert (done.failed, len(done.uploaded)) == (False, len(names))
    for name in "against", "extend-select", "fail-on":
        assert job(repo.folder, {f"inputs.{name}": '"; touch ran; `touch ran` --fix'}, shell=in_bash).failed
    assert repo.git("status", "--porcelain") == ""


SHIFTED = SCHEMA.replace("{", "{ text desc;")
MIGRATED = {"schema.ddl": SHIFTED, "data.ddl": "Target a1 = { '', 'a1' };\n"}


class PullRequest:
    """`main` and `topic` have moved on from FILES, and `trial` is their merge."""

    def __init__(self, repo, on_main, on_topic, start=FILES):
        self.repo = repo
        repo.commit(start).git("branch", "topic")
        self.base = repo.commit(on_main).commit({"notes.txt": "more"}).git("rev-parse", "HEAD")
        repo.git("checkout", "topic")
        self.tip = repo.commit(on_topic).commit({"topic.txt": "more"}).git("rev-parse", "HEAD")
        repo.git("checkout", "-b", "trial", "main")
        repo.git("merge", "--no-edit", "topic")
        for option in "allowFilter", "allowAnySHA1InWant":
            repo.git("config", f"uploadpack.{option}", "true")
        self.context = {
            "github.event.pull_request.base.sha": self.base,
            "github.event.pull_request.head.sha": self.tip,
        }

    def checkout(self, *options, branch="trial", path="checkout"):
        self.repo.git(
            "clone", "--depth=1", f"--branch={branch}", *options, self.repo.folder.as_uri(), f"../{path}"
        )
        return self.repo.folder.parent / path


def test_the_trial_merge_of_new_data_with_a_changed_struct(repo, job):
    pull = PullRequest(repo, MIGRATED, {"more.ddl": "Target b = { 'b' };"})
    folder = pull.checkout()
    direct = repo.run("check", "--against", "HEAD", cwd=folder)
    assert direct.returncode == 0
    repo.git("fetch", "--depth=1", "origin", pull.base, cwd=folder)
    direct = repo.run("check", "--against", pull.base, cwd=folder)
    assert (direct.returncode, "git fetch --deepen=1" in direct.stderr) == (2, True)
    done = job(folder, pull.context)
    assert (done.failed, done.uploaded, "more.ddl:1" in done.log) == (True, ["shifted-initializer"], True)


def test_a_shift_that_main_has_accepted_is_not_blamed(repo, job):
    pull = PullRequest(repo, {"schema.ddl": SHIFTED}, {"more.ddl": "int n = 1;"})
    context = {**pull.context, "inputs.extend-select": "breaking"}
    for folder in pull.checkout(), pull.checkout(branch="topic", path="head"):
        done = job(folder, context)
        assert (done.failed, done.uploaded, "a1.file" in done.summary) == (False, [], False), done.log


@pytest.mark.parametrize(
    "options", [["--filter=blob:none"], ["--filter=blob:none", "--sparse"]], ids=["whole", "sparse"]
)
def test_a_partial_clone(repo, job, options):
    start = {
        "top.ddl": "int n = 1;",
        "in/types.inc": SCHEMA,
        "out/data.ddl": "include <../in/types.inc> " + FILES["data.ddl"],
    }
    pull = PullRequest(repo, {}, {"in/types.inc": SHIFTED}, start)
    done = job(pull.checkout(*options), pull.context)
    assert (done.uploaded, "a1.file" in done.summary) == (["shifted-initializer"], True), done.log


def test_a_checkout_in_a_folder(repo, job):
    pull = PullRequest(repo, {}, {"schema.ddl": SHIFTED})
    workspace = pull.checkout(path="workspace/src").parent
    for context in {}, pull.context:
        done = job(workspace, context)
        assert (done.failed, "`working-directory`" in done.log, list(done.used)) == (
            True,
            True,
            ["actions/setup-python"],
        )
    done = job(workspace, {**pull.context, "inputs.working-directory": "src"})
    assert (done.uploaded, "a1.file" in done.summary) == (["shifted-initializer"], True)
    assert done.used["github/codeql-action/upload-sarif"]["checkout_path"] == str(workspace / "src")


def test_other_events_and_a_container(repo, job, monkeypatch):
    pull = PullRequest(repo, {}, {"schema.ddl": SHIFTED})
    done = job(
        pull.checkout(branch="main", path="base"),
        {**pull.context, "github.event_name": "pull_request_target"},
    )
    assert (done.failed, "nothing was compared" in done.summary) == (False, True)
    assert "steps.diff.outputs.changed" not in done.context
    folder = pull.checkout()
    monkeypatch.setenv("GIT_TEST_ASSUME_DIFFERENT_OWNER", "1")
    queue = {"github.ref": "refs/heads/gh-readonly-queue/main/pr-1"}
    for event in {"github.event.merge_group.base_sha": pull.base}, {"github.event.before": pull.base}:
        done = job(folder, {**queue, **event})
        assert (done.failed, "shifted-initializer" in done.log) == (True, True)
        assert list(done.used) == ["actions/setup-python"]


class Push:
    """Two commits straight to `main`, of which the first shifts data."""

    def __init__(self, repo):
        self.before = repo.commit(FILES).git("rev-parse", "HEAD")
        repo.commit({"schema.ddl": SHIFTED}).commit({"notes.txt": "more"})
        repo.git("config", "uploadpack.allowAnySHA1InWant", "true")
        repo.git("clone", "--depth=1", repo.folder.as_uri(), "../checkout")
        self.folder = repo.folder.parent / "checkout"
        self.context = {"github.event.before": self.before, "github.ref": "refs/heads/main"}


def test_a_push_is_compared_with_the_previous_tip(repo, job):
    push = Push(repo)
    done = job(push.folder, push.context)
    assert (done.failed, done.uploaded, "a1.file" in done.summary) == (True, ["shifted-initializer"], True)


@pytest.mark.parametrize("ref", ["refs/tags/v1", "refs/heads/new"], ids=["a tag", "a branch"])
def test_a_new_name_for_a_commit_of_the_default_branch_is_only_checked(repo, job, ref):
    repo.commit(FILES).commit({"schema.ddl": SHIFTED}).git("clone", repo.folder.as_uri(), "../checkout")
    done = job(repo.folder.parent / "checkout", {"github.event.before": "0" * 40, "github.ref": ref})
    assert (done.failed, done.uploaded, done.summary) == (False, [], ""), done.log


def test_a_previous_tip_that_cannot_be_fetched(repo, job):
    push = Push(repo)
    repo.git("remote", "set-url", "origin", repo.folder.parent / "nowhere", cwd=push.folder)
    done = job(push.folder, push.context)
    assert (done.failed, "`fetch-depth: 0`" in done.log) == (True, True), done.log
    repo.git("remote", "set-url", "origin", repo.folder.as_uri(), cwd=push.folder)
    done = job(push.folder, {**push.context, "github.event.before": "1" * 40})
    assert (done.failed, "only the last commit was compared" in done.summary) == (False, True), done.log


@pytest.mark.slow
@pytest.mark.parametrize(
    ("variable", "status"),
    [("CI_MERGE_REQUEST_DIFF_BASE_SHA", 1), ("CI_COMMIT_BEFORE_SHA", 1), ("UNUSED", 0)],
    ids=["a merge request", "a push", "a scheduled run"],
)
def test_the_documented_gitlab_job(repo, repository, variable, status):
    page = (repository / "docs/code-scanning.md").read_text(encoding="utf-8")
    job = yaml.safe_load(re.search(r"(?s)## GitLab.*?```yaml\n(.*?)```", page)[1])["ddllint"]
    push = Push(repo)
    assert job["variables"]["GIT_DEPTH"] == 0
    repo.git("fetch", "--unshallow", cwd=push.folder)
    path = os.path.dirname(sys.executable) + os.pathsep + os.environ["PATH"]
    env = {**os.environ, "PATH": path, "CI_COMMIT_BEFORE_SHA": "0" * 40, variable: push.before}
    done = subprocess.run(["sh", "-ec", "\n".join(job["script"])], cwd=push.folder, env=env, check=False)
    report = json.loads((push.folder / job["artifacts"]["reports"]["codequality"]).read_bytes())
    expected = ["shifted-initializer"] if status else []
    assert (done.returncode, [issue["check_name"] for issue in report]) == (status, expected)


def test_a_base_that_cannot_be_fetched(repo, job):
    pull = PullRequest(repo, {}, {"schema.ddl": SHIFTED})
    shallow, advised = pull.checkout(), pull.checkout("--depth=2", path="advised")
    for folder in shallow, advised:
        repo.git("remote", "set-url", "origin", repo.folder.parent / "nowhere", cwd=folder)
    done = job(shallow, pull.context)
    assert (done.failed, "`fetch-depth: 2`" in done.log, list(done.used)) == (
        True,
        True,
        ["actions/setup-python"],
    )
    assert job(advised, pull.context).uploaded == ["shifted-initializer"]


def test_a_shallow_submodule_that_was_bumped(repo, job):
    library = repo.folder.parent / "library"
    repo.write({"../library/schema.ddl": SCHEMA}).project.commit(cwd=library)
    repo.git("submodule", "add", library.as_uri(), "library")
    base = repo.commit({"data.ddl": FILES["data.ddl"]}).git("rev-parse", "HEAD")
    repo.write({"../library/schema.ddl": SHIFTED}).project.commit(cwd=library)
    repo.git("pull", cwd="library")
    repo.commit().git(
        "clone", "--recurse-submodules", "--shallow-submodules", repo.folder.as_uri(), "../checkout"
    )
    direct = repo.run("check", "--against", base, cwd="../checkout")
    assert (direct.returncode, "git -C library fetch origin" in direct.stderr) == (2, True)
    assert job(repo.folder.parent / "checkout", {"inputs.against": base}).uploaded == ["shifted-initializer"]


def test_only_new(repo, job):
    pull = PullRequest(repo, {}, {"more.ddl": "int n = 1;"}, {**FILES, "old.ddl": "uint8 n = 1000;"})
    folder = pull.checkout()
    assert job(folder, pull.context).failed
    for context in pull.context, {"github.event.before": pull.base}, {"github.event.before": "0" * 40}:
        done = job(folder, {**context, "inputs.only-new": "true"})
        assert (done.failed, done.uploaded) == (False, ["literal-overflow"])


@pytest.mark.parametrize(
    "on_topic", [{"more.ddl": "int n = 1;"}, {"more.ddl": "uint8 n = 1000;"}], ids=["clean", "with a finding"]
)
def test_a_new_or_rebased_branch_is_compared_with_the_default_branch(repo, job, on_topic):
    pull = PullRequest(repo, {"old.ddl": "uint8 n = 1000;"}, on_topic)
    for command in "checkout topic", "rebase main", "checkout main":
        repo.git(*command.split())
    for before in pull.tip, "0" * 40:
        folder = pull.checkout(branch="topic", path=before)
        done = job(folder, {"github.event.before": before, "inputs.only-new": "true"})
        assert (done.failed, "old.ddl" in done.log) == ("1000" in on_topic["more.ddl"], False)


def test_a_repair_passes_in_a_shallow_checkout(repo, job):
    repo.commit(FILES)
    pull = PullRequest(repo, {}, {"schema.ddl": FILES["schema.ddl"]}, {"schema.ddl": SHIFTED})
    done = job(pull.checkout(), pull.context)
    assert (done.failed, done.uploaded) == (False, []), done.log


def test_a_push_in_a_sparse_checkout_reads_the_other_files_from_git(repo, job):
    pull = PullRequest(repo, {}, {}, {"lib/s.ddl": "struct S {};", "d.ddl": "include <lib/s.ddl> S s = {};"})
    done = job(pull.checkout("--sparse", "--filter=blob:none"), {})
    assert (done.failed, done.uploaded) == (False, []), done.log
