"""Finds the prelude and the virtual folders that a file needs and nobody has stated."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import takewhile

from ddllint.semantics import facts
from ddllint.semantics.build import Build
from ddllint.semantics.loader import Loaded
from ddllint.semantics.model import Model
from ddllint.semantics.names import last_part
from ddllint.suggest import closest
from ddllint.workspace.context import Context, device_of
from ddllint.workspace.loading import Question, SourceLoader
from ddllint.workspace.workspace import Workspace

_CANDIDATES = 12
_PRELUDES = 4
_NAME_FAULTS = (facts.UnknownName, facts.Duplicate, facts.RepeatedInclude, facts.FailedInclude)
_VALUE_FAULTS = (
    *(facts.Mismatch, facts.UnknownField, facts.SurplusInitializers, facts.UnknownInitializer),
    *(
        facts.UnboundQName,
        facts.OutOfBounds,
        facts.BadPointerArithmetic,
        facts.NullUse,
        facts.CycleMet,
    ),
)


@dataclass
class Trial:
    context: Context
    build: Build

    @property
    def missing(self) -> set[str]:
        return self.build.model.missing_types


class Inference:
    """Works on one root. `questions` gathers what its result depends on."""

    def __init__(self, workspace: Workspace, root: Loaded, questions: set[Question]) -> None:
        self.workspace = workspace
        self.root = root
        self.questions = questions
        # Files that looked like the prelude, whether or not one of them was taken.
        self.considered: set[str] = set()

    def attempt(self, context: Context) -> Trial:
        space = self.workspace
        loader = SourceLoader(
            space.files, context, space.trusted, space.config.generated.match, self.questions
        )
        return Trial(context, loader.build(self.root))

    def infer(self, trial: Trial) -> Trial:
        trial = self._map_devices(trial)
        if trial.context.preludes is None and trial.missing:
            trial = self._map_devices(self._find_preludes(trial))
        return trial

    def _map_devices(self, trial: Trial) -> Trial:
        tried: set[str] = set()
        while name := _unmapped(trial.build.model, tried):
            tried.add(name)
            device = device_of(name) or ""
            parts = name.replace("\\", "/").removeprefix(device).split("/")
            depth = sum(part not in ("", ".") for part in parts)
            folders = [_up(path, depth) for path in self._nearest_first(self._ask("named", name))]
            maps = [{**trial.context.include_map, device: folder} for folder in folders[:_CANDIDATES]]
            trial = self._best([replace(trial.context, include_map=m) for m in maps]) or trial
        return trial

    def _find_preludes(self, bare: Trial) -> Trial:
        own = [tree.source.path for tree in bare.build.model.units]
        hints = [hint for path in own for hint in self.workspace.outline(path).hints]
        hinted = [path for hint in hints for path in self._hinted(hint)]
        trial, wanted = bare, wants_prelude(bare.build.model)
        for _ in range(_PRELUDES):
            better = self._add_prelude(trial, hinted, by_hint=True)
            if better is None and (trial is not bare or wanted) and _unexplained(trial):
                better = self._add_prelude(trial, self._definers(trial), by_hint=False)
            if better is None or not (trial := better).missing:
                break
        if trial is bare:
            return self._by_likeness(bare, hinted) if wanted and _unexplained(bare) else bare
        return trial if self._is_convincing(bare, trial, hinted) else bare

    def _add_prelude(self, trial: Trial, paths: list[str], by_hint: bool) -> Trial | None:
        best = self._best(self._with_each(trial, paths))
        if best is None or not trial.missing - best.missing:
            return None
        clashes = trial.context.preludes and _name_faults(best, None) > _name_faults(trial, None)
        return None if clashes and not by_hint else best

    def _by_likeness(self, bare: Trial, hinted: list[str]) -> Trial:
        """A file's only types may be the misspelt ones. They stay errors, but with suggestions."""
        if _has_gaps(bare):
            return bare
        alike = self._nearest_first(self._ask("alike", last_part(min(bare.missing))))
        best = self._best(self._with_each(bare, sorted(alike, key=lambda path: path not in hinted)))
        fits = best and not _unexplained(best) and _name_faults(best, None) <= _name_faults(bare, None)
        return best if best and fits else bare

    def _is_convincing(self, bare: Trial, trial: Trial, hinted: list[str]) -> bool:
        if any(path in hinted for path in trial.context.preludes or ()):
            return True
        if _has_gaps(bare):
            # The types may just as well be in the file that is absent, and one name is little to go on.
            return not trial.missing and len(bare.missing) > 1
        return 2 * _unexplained(trial) <= len(bare.missing)

    def _with_each(self, trial: Trial, paths: list[str]) -> list[Context]:
        real = self.workspace.files.real
        present = {tree.source.path for tree in trial.build.model.units}
        paths = [path for path in dict.fromkeys(paths) if real(path) not in present][:_CANDIDATES]
        self.questions.update(("file", path) for path in paths)
        paths = [path for path in paths if real(self.root.location) not in self.workspace.closure([path])]
        self.considered.update(self.workspace.closure(paths))
        return [replace(trial.context, preludes=(*(trial.context.preludes or ()), path)) for path in paths]

    def _hinted(self, hint: str) -> list[str]:
        base = hint.replace("\\", "/").rpartition("/")[2]
        return self._nearest_first(self._ask("named", hint) or self._ask("named", base))

    def _definers(self, trial: Trial) -> list[str]:
        """Files that define more of the missing types come first, then those that do so themselves."""
        names = sorted({last_part(name) for name in trial.missing})
        votes: dict[str, int] = {}
        for name in names:
            for path in self._ask("definers", name):
                votes[path] = votes.get(path, 0) + 1
        outline = self.workspace.outline
        return sorted(
            self._nearest_first(votes),
            key=lambda p: (-votes[p], outline(p).types.isdisjoint(names)),
        )

    def _ask(self, kind: str, name: str) -> list[str]:
        self.questions.add((kind, name))
        return self.workspace.search(kind, name)

    def _nearest_first(self, paths: Iterable[str]) -> list[str]:
        """Nearness is how far up the way leads. Of equally near schemas, the fuller is likelier."""
        here = self.root.location.split(os.sep)[:-1]

        def distance(path: str) -> tuple[int, bool, int, int, str]:
            there = path.split(os.sep)[:-1]
            shared = sum(1 for _ in takewhile(bool, map(str.__eq__, here, there)))
            types = len(self.workspace.outline(path).types)
            return len(here) - shared, len(there) > shared, -types, len(there), path

        return sorted(paths, key=distance)

    def _best(self, contexts: list[Context]) -> Trial | None:
        """The context that leaves the fewest faults; of equals, the first."""
        best: tuple[tuple[int, int, int], Trial] | None = None
        for context in contexts:
            trial = self.attempt(context)
            # The likeliest file is not passed over for a mistake of its own: that is to be reported.
            excused = None if best else set(self.workspace.closure(context.preludes or ()))
            rank = len(trial.missing), _name_faults(trial, excused)
            if best is not None and rank > best[0][:2]:
                continue
            score = (*rank, _value_faults(trial, excused) if len(contexts) > 1 else 0)
            if best is None or score < best[0]:
                best = score, trial
            if score == (0, 0, 0):
                break
        return best[1] if best else None


def wants_prelude(model: Model) -> bool:
    """One unknown type among types of the file's own is a typo, not a missing prelude."""
    missing = len(model.missing_types)
    return missing > 1 or (missing == 1 and not _type_names(model))


def looks_like_schema(model: Model) -> bool:
    """Whether a program has a type that it does not use itself."""
    used = {definition for member in model.members for definition, _, _ in member.type_uses}
    return any(d.kind in ("struct", "alias") and d not in used for d in model.definitions.values())


def _type_names(model: Model) -> list[str]:
    return [d.short_name for d in model.definitions.values() if d.kind in ("struct", "alias")]


def _unexplained(trial: Trial) -> int:
    """How many missing types do not look like typos for types that are there."""
    known = _type_names(trial.build.model)
    return sum(closest(last_part(name), known) is None for name in trial.missing)


def _has_gaps(trial: Trial) -> bool:
    return any(isinstance(fact, facts.FailedInclude) for fact in trial.build.model.facts)


def _unmapped(model: Model, tried: set[str]) -> str | None:
    for fact in model.facts:
        if isinstance(fact, facts.FailedInclude) and fact.reason == "unmapped" and fact.name not in tried:
            return fact.name
    return None


def _up(path: str, levels: int) -> str:
    for _ in range(levels):
        path = os.path.dirname(path)
    return path


def _count(model: Model, kinds: tuple[type[facts.Fact], ...], excused: set[str] | None) -> int:
    found = [fact for fact in model.facts if isinstance(fact, kinds)]
    return sum(not excused or fact._site.unit.tree.source.path not in excused for fact in found)


def _name_faults(trial: Trial, excused: set[str] | None) -> int:
    model = trial.build.model
    others = [
        tree
        for tree in model.units
        if tree is not model.root.tree and tree.source.path not in (excused or ())
    ]
    return _count(model, _NAME_FAULTS, excused) + sum(len(tree.problems) for tree in others)


def _value_faults(trial: Trial, excused: set[str] | None) -> int:
    return _count(trial.build.evaluate(), _VALUE_FAULTS, excused)
