name: ddllint
description: Check DDL files, upload the findings to code scanning, and show the values that a push or a pull request changes
branding:
  icon: check-square
  color: blue

inputs:
  paths:
    description: The files and folders to check, one on each line
    default: "."
  working-directory:
    description: The folder that the paths start from. Give it the `path` of actions/checkout, if that has one
    default: "."
  against:
    description: The revision to compare with. By default the base of a pull request or a merge group, or the previous tip of a pushed branch
    default: ""
  only-new:
    description: Whether to fail only on findings that the revision did not have. The upload has them all
    default: "false"
  extend-select:
    description: More rules or families to run, such as `breaking`
    default: ""
  plugins:
    description: Your own rules, one on each line. A line that ends in `.py` is a plugin file, and any other is a requirement for pip
    default: ""
  fail-on:
    description: The least severity that fails the job, or `never`. By default the config decides
    default: ""
  upload-sarif:
    description: Whether to upload the findings to code scanning
    default: "true"
  category:
    description: The category of the upload
    default: ddllint
  python-version:
    description: The Python to install ddllint with. If empty, the one on the PATH
    default: "3.11"

outputs:
  sarif-file:
    description: The path of the SARIF log, if one was written
    value: ${{ steps.check.outputs.sarif-file }}
  values-changed:
    description: Whether any value differs from the revision, `true` or `false`. Empty without a revision
    value: ${{ steps.diff.outputs.changed }}

# The logic is in ddllint/cli/action.
# No expression is interpolated into a script. Inputs come through `env`, so that the shell takes them as data.
runs:
  using: composite
  steps:
    - id: python
      if: ${{ inputs.python-version != '' }}
      uses: actions/setup-python@v7
      with:
        python-version: ${{ inputs.python-version }}
        update-environment: false

    - name: Install ddllint
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: |
        # setup-python's builds find libpython only in a hosted runner's tool cache, unless they are told where it is.
        libraries=""
        if [ -n "$PYTHON" ]; then
          libraries="$(dirname "$(dirname "$PYTHON")")/lib"
          export LD_LIBRARY_PATH="$libraries${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
        fi
        # -I keeps the modules of the repository that is being checked from being imported.
        home="$RUNNER_TEMP/ddllint"
        "${PYTHON:-python}" -I -m venv --clear "$home"
        scripts="$home/bin"
        if [ -d "$home/Scripts" ]; then scripts="$home/Scripts"; fi
        "$scripts/python" -I -m pip install --quiet --disable-pip-version-check "$GITHUB_ACTION_PATH"
        # The command alone goes on the PATH, so that the job keeps its own Python and libraries.
        mkdir "$home/command"
        if [ -d "$home/Scripts" ]; then
          cp "$scripts/ddllint.exe" "$home/command/"
        else
          {
            echo '#!/usr/bin/env bash'
            if [ -n "$libraries" ]; then
              printf 'export LD_LIBRARY_PATH=%q${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}\n' "$libraries"
            fi
            printf 'exec %q "$@"\n' "$scripts/ddllint"
          } > "$home/command/ddllint"
          chmod +x "$home/command/ddllint"
        fi
        echo "$home/command" >> "$GITHUB_PATH"

    - name: Install the plugins
      if: ${{ inputs.plugins != '' }}
      shell: bash
      env:
        PLUGINS: ${{ inputs.plugins }}
        WORKING_DIRECTORY: ${{ inputs.working-directory }}
      run: ddllint action install

    - name: Check
      id: check
      shell: bash
      env:
        PATHS: ${{ inputs.paths }}
        WORKING_DIRECTORY: ${{ inputs.working-directory }}
        AGAINST: ${{ inputs.against }}
        ONLY_NEW: ${{ inputs.only-new }}
        EXTEND_SELECT: ${{ inputs.extend-select }}
        PLUGINS: ${{ inputs.plugins }}
        FAIL_ON: ${{ inputs.fail-on }}
        EVENT_NAME: ${{ github.event_name }}
        REF: ${{ github.ref }}
        PULL_REQUEST_BASE: ${{ github.event.pull_request.base.sha }}
        PULL_REQUEST_HEAD: ${{ github.event.pull_request.head.sha }}
        MERGE_GROUP_BASE: ${{ github.event.merge_group.base_sha }}
        DEFAULT_BRANCH: ${{ github.event.repository.default_branch }}
        PUSH_BEFORE: ${{ github.event.before }}
      run: ddllint action check

    - name: Upload the findings
      if: ${{ !cancelled() && inputs.upload-sarif == 'true' && steps.check.outputs.can-upload == 'true' }}
      uses: github/codeql-action/upload-sarif@v4
      with:
        sarif_file: ${{ steps.check.outputs.sarif-file }}
        checkout_path: ${{ steps.check.outputs.checkout-path }}
        category: ${{ inputs.category }}

    - name: Show the changed values
      id: diff
      if: ${{ !cancelled() && steps.check.outputs.against != '' }}
      shell: bash
      env:
        PATHS: ${{ inputs.paths }}
        WORKING_DIRECTORY: ${{ inputs.working-directory }}
        PLUGINS: ${{ inputs.plugins }}
        AGAINST: ${{ steps.check.outputs.against }}
      run: ddllint action diff
