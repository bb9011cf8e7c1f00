"""How the three directives are written."""

MUST = "must[CONDITIONS]"
NEEDS = "needs[TYPE NAME]"
CLOSED = "closed"
FORMS = (MUST, NEEDS, CLOSED)
