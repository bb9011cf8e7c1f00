"""What git would ignore, worked out from its files, for where git itself cannot be asked."""

import os
import re
from collections.abc import Iterator

from ddllint.workspace.paths import upwards
from ddllint.workspace.patterns import Pattern, last_match, parse_patterns


class Ignores:
    """With `outer` false, only the `.gitignore` files at and below `top` count."""

    def __init__(self, top: str, outer: bool = True) -> None:
        self.top = top
        git = _git_folder(top) if outer else None
        settings = _core_settings(git) if git else {}
        self._ignore_case = settings.get("ignorecase", "no").lower() in ("true", "yes", "on", "1", "")
        self._patterns: dict[str, list[Pattern]] = {}
        if git:
            personal = settings.get("excludesfile", os.path.join(_user_folder(), "ignore"))
            files = [os.path.expanduser(personal), os.path.join(git, "info", "exclude"), ".gitignore"]
            self._patterns[top] = []
            for file in files:
                self._patterns[top] += self._read(os.path.join(top, file))

    def hides(self, path: str, is_folder: bool) -> bool:
        """Whether a pattern ignores the path itself. `covers` also asks about the folders above it."""
        for folder in upwards(os.path.dirname(path), self.top):
            if folder not in self._patterns:
                self._patterns[folder] = self._read(os.path.join(folder, ".gitignore"))
            if patterns := self._patterns[folder]:
                name = os.fsencode(path[len(folder) :].replace(os.sep, "/").lstrip("/")).decode("latin-1")
                if (index := last_match(patterns, name, is_folder)) >= 0:
                    return patterns[index].includes
        return False

    def covers(self, path: str) -> bool:
        """Whether the path or a folder above it is ignored."""
        above = [part for part in upwards(path, self.top) if part != self.top]
        return any(self.hides(part, part != path or os.path.isdir(path)) for part in above)

    def _read(self, path: str) -> list[Pattern]:
        """git matches bytes, so names and patterns are read as Latin-1."""
        text = _content(path).decode("latin-1")
        return parse_patterns(text.replace("\r\n", "\n").split("\n"), self._ignore_case)


def submodules(top: str) -> list[str]:
    """The folders that a checkout's `.gitmodules` names."""
    text = _content(os.path.join(top, ".gitmodules")).decode("utf-8", "replace")
    names = [value for section, key, value in _entries(text) if (section, key) == ("submodule", "path")]
    return [os.path.normpath(os.path.join(top, name)) for name in names]


def _git_folder(top: str) -> str | None:
    """The folder with the config and `info`, which a linked worktree shares with its main one."""
    git = os.path.join(top, ".git")
    if os.path.isfile(git):
        git = os.path.join(top, _line(git).removeprefix("gitdir:").strip())
        git = os.path.join(git, _line(os.path.join(git, "commondir")))
    return git if os.path.isdir(git) else None


def _user_folder() -> str:
    return os.path.join(os.environ.get("XDG_CONFIG_HOME") or os.path.expanduser("~/.config"), "git")


def _core_settings(git: str) -> dict[str, str]:
    files = [os.path.join(_user_folder(), "config"), os.path.expanduser("~/.gitconfig")]
    if "GIT_CONFIG_GLOBAL" in os.environ:
        files = [os.environ["GIT_CONFIG_GLOBAL"]]
    texts = [_content(file).decode("utf-8", "replace") for file in (*files, os.path.join(git, "config"))]
    return {key: value for text in texts for section, key, value in _entries(text) if section == "core"}


def _entries(text: str) -> Iterator[tuple[str, str, str]]:
    """The (section, key, value) of a git config file."""
    section = ""
    for line in text.splitlines():
        if header := re.match(r"\s*\[\s*([\w-]+)", line):
            section = header[1].lower()
        elif entry := re.match(r'\s*([\w-]+)\s*(?:=\s*(?:"([^"]*)"|([^#;]*)))?', line):
            yield section, entry[1].lower(), (entry[2] or entry[3] or "").strip().replace("\\\\", "\\")


def _line(path: str) -> str:
    return _content(path).decode("utf-8", "replace").strip()


def _content(path: str) -> bytes:
    if not os.path.isfile(path):
        return b""
    try:
        with open(path, "rb") as file:
            return file.read().removeprefix(b"\xef\xbb\xbf")
    except OSError:
        return b""
