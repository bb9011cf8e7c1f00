"""Tells another version of a schema, which could be a root's real one, from a schema for other data.

An old copy, or the real schema after a bad edit, is worth a warning. A different schema that only has
the same file name or some of the same type names is not.
"""

import os

from ddllint.ddl.contexts.index import Index
from ddllint.ddl.contexts.proximity import climb, parallel_project

# A root that fails is checked again with at most this many less likely schemas.
MAX_FALLBACKS = 8


def could_replace(index: Index, root: str, needed: set[str], taken: str, other: str) -> bool:
    """Whether `other` could be the schema of `root`, which gets the types `needed` from `taken`.

    Say the root needs `Key` and `Client`. A file with both could be its schema. So could one with `Key` and
    an unused `Customer`, which may be `Client` renamed. One with only `Pen` and `Ink` could not.
    """
    project = parallel_project(root, taken, other)
    if project is not None and index.has_users_in(other, project):
        return False
    own, others = (index.types(index.closure(path).values()) for path in (taken, other))
    if needed & own <= others:
        return True
    # It lacks a type that the root needs, so it is the root's schema only if an edit has broken it.
    shared, added = own & others, others - own
    if not shared and len(added) > 1:
        return False
    # The new name of a renamed type has no users yet, while the types of a different schema do.
    if not added or added.isdisjoint(index.types_used_elsewhere):
        return True
    is_farther = climb(root, os.path.dirname(other)) > climb(root, os.path.dirname(taken))
    is_similar = is_most(shared, min(own, others, key=len))
    if is_similar and is_farther:
        return not added.isdisjoint(index.unused_types(other))
    return is_similar


def is_most(part: set[str], whole: set[str]) -> bool:
    return 2 * len(part) > len(whole)
