"""A case of inference has a title, its files, and a snapshot of what `ddllint check` prints for them.

After a change to the output, `pytest tests/ddl/contexts --inline-snapshot=fix` updates the snapshots.
The other assertions of a case say what must hold whatever the wording is.
"""

import pytest


@pytest.fixture
def output(project):
    """Runs `ddllint check`, and gives its findings, what it has inferred, and its summary."""

    def run(*arguments):
        result = project.run("check", "--verbose", "--no-cache", "--output-format=concise", *arguments)
        lines = (result.stdout + result.stderr).splitlines(keepends=True)
        # This line only counts the inferences that are listed above it.
        return "".join(line for line in lines if not line.startswith("Inferred "))

    return run


@pytest.fixture
def case(request):
    """The id of a parametrized case, which is its key in a snapshot."""
    return request.node.callspec.id
