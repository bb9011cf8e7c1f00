# `identify` has no tag for these files, and `types: [text]` would skip UTF-16, so they are matched by name.
# `require_serial` keeps files in one run, so that a finding that several files lead to is shown once.
- id: ddllint
  name: ddllint
  description: Check changed DDL files, and the files that they affect
  entry: ddllint check --hook
  language: python
  files: (?i)\.ddl$
  require_serial: true

- id: ddllint-fix
  name: ddllint --fix
  description: Make the safe fixes in changed DDL files, and check them
  entry: ddllint check --hook --fix
  language: python
  files: (?i)\.ddl$
  require_serial: true

- id: ddllint-changes
  name: ddllint --against
  description: Check changed DDL files, and find the data that a change to a struct has shifted
  # A merge can shift data though pre-commit names no file. With --always-run, no name does not mean all files.
  entry: ddllint check --hook --always-run --against :pre-commit
  always_run: true
  language: python
  files: (?i)\.ddl$
  require_serial: true

- id: ddllint-expl
  name: ddllint (ExpL)
  description: Check changed ExpL programs
  entry: ddllint check --hook
  language: python
  files: (?i)\.o?expl$
  require_serial: true
