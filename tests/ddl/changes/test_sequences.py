"""Sequences of edits, migrations, commits and clones, against a model. `DDLLINT_SEEDS=20` tries more."""

import os

import pytest
from schema_steps import Author


@pytest.mark.parametrize("seed", range(4 * int(os.environ.get("DDLLINT_SEEDS", "1"))))
def test_any_sequence_ends_with_the_right_values(repo, seed):
    author = Author(repo, seed)
    between = [None, None, None, author.commit, author.commit, author.add_data, author.clone_shallow]
    between += [author.commit_only_data, author.commit_only_schema, author.comment]
    between += [author.stash_and_pop, author.pull, author.give_up, author.leave_on_a_branch]
    for _ in range(author.random.randint(2, 4)):
        author.change_schema()
        if action := author.random.choice(between):
            action()
    author.assert_finished()
    author.assert_branch_is_safe()
