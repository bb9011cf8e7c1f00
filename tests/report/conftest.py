import json

import jsonschema
import pytest


@pytest.fixture(scope="session")
def schema(shared):
    """A validator for SARIF logs."""
    document = json.loads((shared / "spec/sarif-schema-2.1.0.json").read_text(encoding="utf-8"))
    kind = jsonschema.validators.validator_for(document)
    return kind(document, format_checker=kind.FORMAT_CHECKER)
