"""Trees to scopes, types and values. Records facts; knows no rule, severity or wording."""
