"""Chooses the folder of each virtual device, like `pretext:/`, that nobody has mapped."""

import os
import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from ddllint.base.suggest import closest
from ddllint.ddl.contexts.alternatives import MAX_FALLBACKS
from ddllint.ddl.contexts.context import device_of, is_absolute, parts_of
from ddllint.ddl.contexts.index import Index
from ddllint.ddl.contexts.proximity import climb, is_placed, looks_stale, nearness, parallel_project
from ddllint.workspace.paths import is_within, upwards
from ddllint.workspace.roots import Choice, Link

# The device that CCore's own readers serve.
_USUAL = "pretext:/"


def unmapped(links: Sequence[Link]) -> dict[str, list[str]]:
    """The included names that are on a device with no folder, by that device."""
    found: dict[str, list[str]] = {}
    for link in links:
        if link.target is None and not is_absolute(link.name) and (device := device_of(link.name)):
            found.setdefault(device, []).append(link.name)
    return found


class User(NamedTuple):
    """A root, with the names that it includes from one device."""

    path: str
    names: Sequence[str]


class Devices:
    """The candidates for a device are the folders that have its files: `lib/s.ddl` offers `<dev:/s.ddl>`."""

    def __init__(self, index: Index) -> None:
        self.index = index
        self._shared: dict[tuple[str, str], list[Choice]] = {}
        self._splits: dict[tuple[str, str], set[str]] = {}
        self._offers: dict[tuple[str, ...], dict[str, list[str]]] = {}

    def choose(self, device: str, user: User) -> list[Choice]:
        """The likeliest folder, then its alternatives. Empty if no folder has any of the names.

        For `<dev:/s.ddl>` in `app/a.ddl`, `app` is taken if it has `s.ddl`. Failing that, a folder named
        `dev` is taken, and failing that, the folder that serves the device's other users best.
        """
        offers = self._offered(user)
        most = max(map(len, offers.values()), default=0)
        choices = {folder: Choice(device, files[0], folder) for folder, files in offers.items()}
        able = [choice for choice in choices.values() if len(offers[choice.folder]) == most]
        able.sort(key=lambda choice: (nearness(user.path, choice.folder), choice.folder))
        if not able:
            return []
        # Folders that serve only other roots are alternatives too: this root's file may have been there.
        every = {**self._folders(device), **choices}
        if own := [choice for choice in able if _is_own(user, choice)]:
            limit = climb(user.path, own[0].folder)
            return [own[0], *(choice for choice in every.values() if climb(user.path, choice.folder) < limit)]
        able = [choice for choice in able if _is_named_after_device(choice)] or able
        shared = self._ranked(device, self._project_of(device, user))
        taken = next((choices[one.folder] for one in shared if choices.get(one.folder) in able), able[0])
        placed = [choice for choice in every.values() if _is_own(user, choice)]
        others = [one for one in (*shared[:1], *able, *choices.values()) if not self._is_of_another(one)]
        alternatives = placed + others
        distinct = {choice.folder: choice for choice in alternatives if choice.folder != taken.folder}
        return [taken, *(one for one in distinct.values() if not self._serves_others(user, taken, one))]

    def fallbacks(self, taken: Choice, user: User) -> list[Choice]:
        """The nearest other folders that have as many of the root's files."""
        offers = self._offered(user)
        least = len(offers[taken.folder])
        able = [folder for folder, files in offers.items() if folder != taken.folder and len(files) >= least]
        able.sort(key=lambda folder: (nearness(user.path, folder), folder))
        return [Choice(taken.role, offers[folder][0], folder) for folder in able[:MAX_FALLBACKS]]

    def _serves_others(self, user: User, taken: Choice, other: Choice) -> bool:
        """Whether a folder belongs to a parallel project, which has users of the device of its own."""
        project = parallel_project(user.path, taken.path, other.path)
        users = self._users.get(taken.role, ())
        return project is not None and any(is_within(one.path, project) for one in users)

    def _is_of_another(self, choice: Choice) -> bool:
        """Whether a folder is named after another device."""
        others = [device for device in self._users if device != choice.role]
        return any(_is_named_after_device(choice._replace(role=device)) for device in others)

    def _folders(self, device: str) -> dict[str, Choice]:
        """The folders that have a file for any user of the device."""
        by_names = {tuple(user.names): user for user in self._users.get(device, ())}
        found = {}
        for user in by_names.values():
            for folder, files in self._offered(user).items():
                found[folder] = Choice(device, files[0], folder)
        return found

    def meant(self, device: str, user: User, stated: Mapping[str, str]) -> str | None:
        """The device that this one is a typo for: one with a similar name, more users and the same files.

        `pqetext:/` is a typo for `pretext:/`, but `lib2:/` is none for `lib1:/`.
        """
        if device == _USUAL:
            return None
        other = closest(device, [*stated, *self._commoner_than(device)])
        if other is None or _is_numbered_like(device, other):
            return None
        peers = self._users.get(other, ())
        folders = {choice.folder for peer in peers for choice in self.choose(other, peer)[:1]}
        if other in stated:
            folders.add(self.index.real(stated[other]))
        ranking = self.choose(device, user)
        if ranking and (_is_own(user, ranking[0]) or _is_named_after_device(ranking[0])):
            return other if ranking[0].folder in folders else None
        offers = self._offered(user)
        return other if not offers or not folders.isdisjoint(offers) else None

    def _commoner_than(self, device: str) -> list[str]:
        """The devices that have more users. The usual one wins a tie."""
        count = len(self._users.get(device, ()))
        return [
            other
            for other, users in self._users.items()
            if len(users) > count or (len(users) == count and other == _USUAL)
        ]

    @cached_property
    def _users(self) -> dict[str, list[User]]:
        index = self.index
        found: dict[str, list[User]] = {}
        for top in filter(index.includes, index.tops):
            links = list(index.links([top], index.include_map(top)))
            for device, names in unmapped(links).items():
                found.setdefault(device, []).append(User(top, names))
        return found

    def _offered(self, user: User) -> dict[str, list[str]]:
        """The folders that have any of a root's names, each with those files."""
        names = tuple(dict.fromkeys(user.names))
        if names not in self._offers:
            offers = self._offers[names] = {}
            for name in names:
                for path in self.index.named(name):
                    offers.setdefault(list(upwards(path))[len(parts_of(name))], []).append(path)
        # A file named like the one that it includes is not meant to include itself.
        return {folder: files for folder, files in self._offers[names].items() if user.path not in files}

    def _project_of(self, device: str, user: User) -> str:
        """The folder around the user in which all roots get the same folder for the device.

        That is the workspace, unless it splits: if `a/doc` and `b/doc` have the users, and `a/src` and
        `b/src` each have their files, then `a` and `b` are projects of their own.
        """
        project = self.index.workspace.root
        while True:
            around = [part for part in self._parts(device, project) if is_within(user.path, part)]
            if not around:
                return project
            project = around[0]

    def _parts(self, device: str, project: str) -> set[str]:
        """The subfolders that have the project's users. Empty unless each user has a candidate in its own."""
        key = device, project
        if key not in self._splits:
            users = [(user, _subfolder(project, user.path)) for user in self._users_in(device, project)]
            is_split = all(self._has_candidate_in(part, user) for user, part in users)
            self._splits[key] = {part for _, part in users} if is_split else set()
        return self._splits[key]

    def _has_candidate_in(self, part: str, user: User) -> bool:
        return any(is_within(folder, part) for folder in self._offered(user))

    def _users_in(self, device: str, project: str) -> list[User]:
        users = self._users.get(device, ())
        return [user for user in users if is_within(user.path, project) and self._offered(user)]

    def _ranked(self, device: str, project: str) -> list[Choice]:
        """The project's folders, the likeliest first."""
        if (device, project) not in self._shared:
            users = self._users_in(device, project)
            served: dict[str, list[str]] = {}
            for user in users:
                for folder, files in self._offered(user).items():
                    if is_within(folder, project):
                        served.setdefault(folder, []).extend(files)
            self._shared[device, project] = [
                Choice(device, served[folder][0], folder) for folder in self._by_merit(served, users)
            ]
        return self._shared[device, project]

    def _by_merit(self, served: dict[str, list[str]], users: list[User]) -> list[str]:
        """Sort folders by how many includes they serve, then by the types they supply, then by distance."""
        if len(served) < 2:
            return list(served)
        index = self.index
        missing = {name for user in users for name in index.missing_types(index.closure(user.path).values())}

        def merit(folder: str) -> tuple[object, ...]:
            types = index.types(path for file in set(served[folder]) for path in index.closure(file).values())
            supply = -len(served[folder]), -len(types & missing)
            distance = sum(climb(user.path, folder) for user in users)
            is_stale = looks_stale(users[0].path, served[folder][0])
            return supply, distance, is_stale, -len(types), folder.count(os.sep), folder

        return sorted(served, key=merit)


def _is_numbered_like(device: str, other: str) -> bool:
    """Whether a device has a number in its name, and differs from the other only in digits."""
    stem = re.sub(r"\d", "", device)
    return stem != device and stem == re.sub(r"\d", "", other)


def _is_own(user: User, choice: Choice) -> bool:
    """Whether the folder, or its file, is beside or above the user."""
    return is_placed(user.path, choice.folder) or is_placed(user.path, os.path.dirname(choice.path))


def _is_named_after_device(choice: Choice) -> bool:
    """Whether the folder is named after its device, like `client` for `client:/`."""
    return os.path.basename(choice.folder).lower() == choice.role.rstrip(":/").lower()


def _subfolder(folder: str, path: str) -> str:
    """The entry of `folder` that `path` is in."""
    return list(upwards(path, folder))[-2]
