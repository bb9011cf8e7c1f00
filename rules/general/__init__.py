"""The rules of no one language. They import nothing of DDL, so a check of another language does not."""
