"""A project folder to write files in and to run the command in."""

import json
import os
import shutil
import subprocess

import pytest
from running import in_new_process, in_this_process

# Python reads these variables only as it starts.
STARTUP_VARIABLES = ("PYTHON", "LC_", "LANG")


class Project:
    def __init__(self, folder):
        self.folder = folder

    def write(self, files):
        for name, content in files.items():
            path = self.folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return self

    def read(self, name):
        return (self.folder / name).read_bytes().decode()

    def git(self, *arguments, cwd=".", check=True):
        if shutil.which("git") is None:
            pytest.skip("there is no git")
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.com"]
        command = ["git", *identity, "-c", "protocol.file.allow=always", *map(str, arguments)]
        return subprocess.run(command, cwd=self.folder / cwd, capture_output=True, check=check)

    def commit(self, cwd="."):
        """Commit everything, in a new repository if need be."""
        for arguments in (["init", "-q"], ["add", "-A"], ["commit", "-qm", "test", "--allow-empty"]):
            self.git(*arguments, cwd=cwd)
        return self

    def link(self, name, target):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.symlink_to(target)
        return self

    def run(self, *arguments, cwd=".", stdin=None, env=None, new_process=False):
        """Run the command in this process, unless `new_process` or a variable in `env` needs a new one."""
        inherited = {key: value for key, value in os.environ.items() if not key.endswith("_COLOR")}
        new_process = new_process or any(key.startswith(STARTUP_VARIABLES) for key in env or {})
        result = (in_new_process if new_process else in_this_process)(
            list(map(str, arguments)), self.folder / cwd, stdin, {**inherited, **(env or {})}
        )
        assert "Traceback" not in result.stderr
        assert "internal error" not in result.stderr
        return result

    def findings(self, *arguments, **options):
        result = self.run("check", "--output-format", "json", *arguments, **options)
        assert result.returncode in (0, 1), result.stderr
        return json.loads(result.stdout)["findings"]

    def places(self, *arguments, **options):
        """The findings as `path:line:rule`."""
        return [f"{f['path']}:{f['line']}:{f['rule']}" for f in self.findings(*arguments, **options)]
