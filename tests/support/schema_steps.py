"""A person who edits a schema in steps and migrates after each, beside a model of what the data means.

The model is `data_model.Schema`, which knows nothing of ddllint.
"""

import copy
import os
import re
from random import Random

from data_model import Schema, shaped
from git_fixtures import Repository
from projects import Project

import ddllint

IGNORED = "ignored.ddl"
EDITS = ("insert", "insert", "drop", "move", "move", "rename", "retype", "wrap")


class Author:
    """`constants` has the file, the struct and the value of each. `log` tells the story of a failure."""

    def __init__(self, repo, seed):
        self.repo, self.random, self.log = repo, Random(seed), [f"seed {seed!r}"]
        self._logged = {}
        self.schema, self.constants, self.versions = Schema(self.random), {}, []
        self.files = ["a.ddl", "b.ddl", IGNORED][: self.random.choice([1, 2, 3, 3])]
        repo.write({".gitignore": IGNORED} | dict.fromkeys(self.files, "include <s.ddl>\n"))
        if IGNORED in self.files:
            repo.write({IGNORED: "\n", "b.ddl": f"include <s.ddl> include <{IGNORED}>\n"})
        for file in self.files:
            self._append_constant(file)
        self._save_schema(self.schema.text())
        self.commit()
        self.start = repo.git("rev-parse", "HEAD")

    def commit(self):
        self.log.append("commit")
        self.repo.commit()
        self._committed = self.schema, copy.deepcopy(self.constants)

    def commit_only_data(self):
        self._commit_only("a.ddl")

    def commit_only_schema(self):
        self._commit_only("s.ddl")

    def _commit_only(self, file):
        self.log.append(f"commit only {file}")
        self.repo.git("commit", "--allow-empty", "-m", "part", file)
        self._committed = None

    def comment(self):
        self.log.append("comment")
        self.repo.write({"a.ddl": self.repo.read("a.ddl") + "// A remark.\n"})

    def stash_and_pop(self):
        """With a run in between, on the clean tree. After half a commit, that would have work to do."""
        if IGNORED not in self.files and self._committed and self.repo.git("status", "--short"):
            self.log.append("stash, migrate, pop")
            self.repo.git("stash")
            self.repo.run("migrate")
            self.repo.git("stash", "pop")

    def pull(self):
        """HEAD gets a commit that changes only a comment in a data file, under the uncommitted work."""
        self.log.append("pull")
        text = self.repo.read("a.ddl")
        self.repo.write({"a.ddl": self.repo.git("show", "HEAD:a.ddl") + "\n// Pulled.\n"})
        self.repo.git("commit", "-m", "pulled", "a.ddl")
        self.repo.write({"a.ddl": text + "// Pulled.\n"})

    def give_up(self):
        """git cannot restore an ignored file, and half a commit is no state to return to."""
        if IGNORED not in self.files and self._committed:
            self.log.append("reset --hard")
            self.repo.git("reset", "--hard")
            self._return_to_commit()

    def leave_on_a_branch(self):
        """The work is committed on a new branch, and goes on from the last commit before it."""
        if IGNORED not in self.files and self._committed:
            self.log.append("commit on a branch, and leave it")
            self.repo.git("checkout", "-b", f"topic{len(self.log)}")
            self.repo.commit().git("checkout", "-")
            self._return_to_commit()

    def _return_to_commit(self):
        self.schema, self.constants = self._committed[0].copy(), copy.deepcopy(self._committed[1])
        self.schema.count = max(one.count for one in (self.schema, *self.versions)) + 100

    def clone_shallow(self):
        """Go on in a clone that has neither the history nor what `migrate` has kept."""
        self.commit()
        self.log.append("shallow clone")
        folder = self.repo.folder.with_name(f"{self.repo.folder.name}_")
        self.repo.git("clone", "--depth=1", self.repo.folder.as_uri(), folder)
        ignored = {IGNORED: self.repo.read(IGNORED)} if IGNORED in self.files else {}
        self.repo = Repository(Project(folder)).write(ignored)
        self.start = self.repo.git("rev-parse", "HEAD")

    def add_data(self):
        """A list that no known state has could be meant for any layout, so a run or a commit follows."""
        file = self.random.choice(self.files)
        self._append_constant(file)
        self.log.append(f"add to {file}")
        if file != IGNORED and self.random.random() < 0.5:
            self.commit()
        else:
            self._migrate(IGNORED in self.files)

    def _append_constant(self, file):
        name, base = f"c{len(self.constants)}", self.random.choice(list(self.schema.structs))
        rows = [self.schema.new_value(base) for _ in range(self.random.randint(1, 3))]
        self.constants[name] = file, base, rows
        line = f"{self.schema.type_name(base)}[] {name} = {self.schema.spelt(rows, base, self.random)};\n"
        self.repo.write({file: self.repo.read(file) + line})
        self._log_data()

    def change_schema(self):
        """Some edits, or a return to an earlier version. A first run may lack the directives."""
        old, new = self.schema, self._next_schema()
        self.versions.append(old)
        if self.random.random() < 0.5 or not self._is_enough_without_directives(new):
            self._save_schema(_with_directives(old, new).text(directives=True))
        if IGNORED in self.files and self.random.random() < 0.4:
            before = self.repo.read(IGNORED)
            self._run()
            assert self.repo.read(IGNORED) == before, self.story()
            if self.random.random() < 0.5:
                self.commit()
        self.schema = new
        for _, base, rows in self.constants.values():
            _carry_over(rows, base, new)
        self._migrate(IGNORED in self.files)

    def _next_schema(self):
        while True:
            if self.versions and self.random.random() < 0.3:
                new = self.random.choice(self.versions[-2:]).copy()
                new.count = self.schema.count
            else:
                new = self.schema.copy()
                for _ in range(self.random.randint(1, 3)):
                    new.edit(EDITS)
            if all(new.can_hold(rows, base) for _, base, rows in self.constants.values()):
                return new

    def _save_schema(self, text):
        """Later than the ignored file, even where the clock is coarse."""
        self.log.append(text.replace("\n ", "").replace("\n}", " }"))
        self.repo.write({"s.ddl": text})
        if (ignored := self.repo.folder / IGNORED).exists():
            os.utime(ignored, (1, 1))

    def _run(self, *arguments):
        result = self.repo.run("migrate", *arguments)
        self.log += [f"migrate {' '.join(arguments)}: {result.returncode}", result.stdout + result.stderr]
        self._log_data()
        assert result.returncode in (0, 1) and "Verification failed" not in result.stdout, self.story()
        return result

    def _is_enough_without_directives(self, new):
        """No value is lost, and with status 0 each is in the field of its name."""
        before = self._literals()
        self._save_schema(new.text())
        status = self._run(".", *self.files[2:]).returncode
        assert before <= self._literals(), self.story()
        if status or _is_renamed_in_place(self.schema, new):
            return False
        self._assert_values(new)
        return True

    def _literals(self):
        """Those that can be no default. Each is written once."""
        text = "".join(map(self.repo.read, self.files))
        return set(re.findall(r"text \d+|\b1\d{3}\b|\b0[0-9A-F]{3}h|10\.\d+\.\d+\.\d+", text))

    def _migrate(self, names_ignored):
        """With its directives a change needs no question, but a list inside another may need another run."""
        arguments = [".", IGNORED] if names_ignored else []
        for _ in range(len(self.schema.structs)):
            result = self._run(*arguments)
            if "the list around it comes first" not in result.stdout:
                break
        assert result.returncode == 0, self.story()
        self._assert_values(self.schema)

    def _assert_values(self, schema):
        for name, (file, base, rows) in self.constants.items():
            try:
                found = ddllint.evaluate(self.repo.folder / file.replace(IGNORED, "b.ddl"))[f"#{name}"]
            except ddllint.EvaluationError as error:
                found = error
            assert _is_right(found, rows, base, schema), f"{self.story()}\n{name} is {found}"

    def assert_finished(self):
        """Another run changes nothing, and the hook passes."""
        texts = list(map(self.repo.read, self.files))
        self._migrate(IGNORED in self.files)
        assert list(map(self.repo.read, self.files)) == texts, self.story()
        self.repo.git("add", "--all")
        result = self.repo.run(
            "check", "--hook", "--against", ":pre-commit", "--select", "shifted-initializer"
        )
        assert result.returncode == 0, self.story() + result.stdout

    def assert_branch_is_safe(self):
        """A run against the branch's start may ask or refuse, as directives are gone, but changes nothing."""
        self.commit()
        texts = list(map(self.repo.read, self.files))
        self.log.append(self.repo.run("migrate", "--against", self.start).stdout)
        self._log_data()
        assert list(map(self.repo.read, self.files)) == texts, self.story()

    def _log_data(self):
        for file in self.files:
            lines = [f"{file}: {line}" for line in self.repo.read(file).splitlines()[1:]]
            self.log += [line for line in lines if line not in self._logged.get(file, ())]
            self._logged[file] = lines

    def story(self):
        return "\n".join(self.log)


def _with_directives(old, new):
    """A copy of `new` whose directives say just what has changed since `old`."""
    stated = copy.copy(new)
    stated.structs = copy.deepcopy(new.structs)
    for id, struct in stated.structs.items():
        names = {one.id: one.name for one in old.structs[id].fields}
        for one in struct.fields:
            earlier = names.pop(one.id, one.name)
            one.was, one.is_new = (earlier if earlier != one.name else ""), False
        struct.dropped = list(names.values())
    return stated


def _carry_over(value, base, schema):
    """Forget the values of the fields that are gone, so that they stay gone if their fields come back."""
    if isinstance(value, list):
        for one in value:
            _carry_over(one, base, schema)
    elif isinstance(value, dict):
        fields = {one.id: one for one in schema.structs[base].fields}
        for id in list(value):
            if id in fields:
                _carry_over(value[id], fields[id].base, schema)
            else:
                del value[id]


def _is_right(found, value, base, schema):
    """A field without a value may have been padded with a default that it had then."""
    if isinstance(value, list):
        is_as_long = isinstance(found, list) and len(found) == len(value)
        return is_as_long and all(_is_right(*pair, base, schema) for pair in zip(found, value, strict=True))
    if not isinstance(value, dict) or not isinstance(found, dict):
        return found == value
    for one in schema.structs[base].fields:
        if one.id not in value:
            if not _is_unwritten(found[one.name]):
                return False
        elif not _is_right(found[one.name], shaped(value[one.id], one), one.base, schema):
            return False
    return True


def _is_unwritten(found):
    if isinstance(found, dict | list):
        return all(map(_is_unwritten, found.values() if isinstance(found, dict) else found))
    return found in (0, 5, "", "usual", "0.0.0.0")


def _is_renamed_in_place(old, new):
    """Whether a new field has the place and the type of a lost one. Only the author knows if they are one."""
    for id, struct in new.structs.items():
        before, after = old.structs[id].fields, struct.fields
        kept = {one.name for one in before} & {one.name for one in after}
        for one, other in zip(before, after, strict=False):
            if kept.isdisjoint((one.name, other.name)) and one.base == other.base and one.id != other.id:
                return True
    return False
