"""The rules by name. Those of a language are imported only when something asks for them."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Set
from typing import TypeVar

from ddllint.lint.language import ANY_LANGUAGE
from ddllint.lint.rule import RuleClass, groups

T = TypeVar("T")


class RuleTable(Mapping[str, RuleClass]):
    """Answers as if every rule were loaded. Iterating loads them all, so a plain check uses `of`.

    `load(language)` adds the rules of a language to `loaded`, and does nothing the second time. The
    *general* rules are those of no one language; they load with `ANY_LANGUAGE`.
    """

    def __init__(self, load: Callable[[str], None], languages: Callable[[], list[str]]) -> None:
        self.loaded: dict[str, RuleClass] = {}
        self._load = load
        self._languages = languages

    def of(self, language: str) -> dict[str, RuleClass]:
        """The general rules, and those of one language."""
        others = set(self._languages())
        if language in others:
            self._load(language)
            others.remove(language)
        self._load(ANY_LANGUAGE)
        return {name: rule for name, rule in self.loaded.items() if rule.language not in others}

    def has_group(self, selector: str) -> bool:
        """Whether it is a rule's name, a family or a plugin's prefix."""
        return self._load_until(lambda: any(selector in groups(rule) for rule in self.loaded.values()))

    def __getitem__(self, name: str) -> RuleClass:
        if name not in self.loaded:
            self._load_until(lambda: name in self.loaded)
        return self.loaded[name]

    def __iter__(self) -> Iterator[str]:
        self.load_all()
        return iter(self.loaded)

    def __len__(self) -> int:
        self.load_all()
        return len(self.loaded)

    def load_all(self) -> None:
        self._load_until(lambda: False)

    def _load_until(self, is_found: Callable[[], bool]) -> bool:
        for language in (ANY_LANGUAGE, *self._languages()):
            if is_found():
                return True
            self._load(language)
        return is_found()


class RuleSet(Set[str]):
    """The names of the rules that pass a test. Asking about one name loads no other language's rules."""

    def __init__(self, rules: RuleTable, test: Callable[[RuleClass], bool]) -> None:
        self._rules = rules
        self._test = test

    def __contains__(self, name: object) -> bool:
        rule = self._rules.get(name) if isinstance(name, str) else None
        return rule is not None and self._test(rule)

    def __iter__(self) -> Iterator[str]:
        return (name for name, rule in self._rules.items() if self._test(rule))

    def __len__(self) -> int:
        return len(list(iter(self)))

    @classmethod
    def _from_iterable(cls, names: Iterable[T]) -> set[T]:
        """The result of an operator like `-` is a plain set."""
        return set(names)
