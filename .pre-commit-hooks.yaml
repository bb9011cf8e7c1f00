# `identify` has no tag for these files, and `types: [text]` would skip UTF-16, so they are matched by name.
# `require_serial` keeps files in one run, so that a finding that several files lead to is shown once.
# Without `stages`, a hook would run for every installed hook type, such as post-checkout.
# A deletion or a merge can break data though pre-commit names no file, hence `always_run`.
# With --always-run, no name does not mean all files.
- id: ddllint-changes
  name: ddllint --against
  description: Check changed DDL files, and find the data that a change to a struct has shifted
  entry: ddllint check --hook --always-run --against :pre-commit
  always_run: true
  language: python
  files: (?i)\.ddl$
  require_serial: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: 3.2.0

- id: ddllint
  name: ddllint
  description: Check changed DDL files, and the files that they affect
  entry: ddllint check --hook --always-run
  always_run: true
  language: python
  files: (?i)\.ddl$
  require_serial: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: 3.2.0

- id: ddllint-fix
  name: ddllint --fix
  description: Make the safe fixes in changed DDL files, and check them
  entry: ddllint check --hook --always-run --fix
  always_run: true
  language: python
  files: (?i)\.ddl$
  require_serial: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: 3.2.0

- id: ddllint-expl
  name: ddllint (ExpL)
  description: Check changed ExpL programs
  entry: ddllint check --hook
  language: python
  files: (?i)\.o?expl$
  require_serial: true
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: 3.2.0
