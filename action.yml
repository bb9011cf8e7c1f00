name: ddllint
description: Check DDL files, upload the findings to code scanning, and show the values that a pull request changes
branding:
  icon: check-square
  color: blue

inputs:
  paths:
    description: The files and folders to check, one on each line
    default: "."
  against:
    description: The revision to compare with. By default a pull request's base, and none for other events
    default: ""
  extend-select:
    description: More rules or families to run, such as `breaking`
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

# No expression is interpolated into a script. Inputs come through `env`, so that the shell takes them as data.
runs:
  using: composite
  steps:
    - id: python
      if: ${{ inputs.python-version != '' }}
      uses: actions/setup-python@v5
      with:
        python-version: ${{ inputs.python-version }}
        update-environment: false

    - name: Install ddllint
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: |
        # -I keeps the modules of the repository that is being checked from being imported.
        home="$RUNNER_TEMP/ddllint"
        "${PYTHON:-python}" -I -m venv "$home"
        scripts="$home/bin" suffix=""
        if [ -d "$home/Scripts" ]; then scripts="$home/Scripts" suffix=.exe; fi
        "$scripts/python" -I -m pip install --quiet --disable-pip-version-check "$GITHUB_ACTION_PATH"
        # The command alone goes on the PATH, so that the job keeps its own Python.
        mkdir -p "$home/command"
        cp "$scripts/ddllint$suffix" "$home/command/"
        echo "$home/command" >> "$GITHUB_PATH"

    - name: Fetch the pull request's base
      id: base
      if: ${{ inputs.against == '' && github.event.pull_request.base.sha != '' }}
      shell: bash
      env:
        BASE: ${{ github.event.pull_request.base.sha }}
        TIP: ${{ github.event.pull_request.head.sha }}
      run: |
        # GitHub's test merge commit may have a newer base than the event names.
        parents=($(git cat-file commit HEAD | sed -n '1,/^$/s/^parent //p'))
        if [ "${#parents[@]}" = 2 ] && [ "${parents[1]}" = "$TIP" ]; then BASE="${parents[0]}"; fi
        if ! git cat-file -e "$BASE^{commit}" 2> /dev/null; then
          depth=""
          if [ "$(git rev-parse --is-shallow-repository)" = true ]; then depth=--depth=1; fi
          git fetch --quiet --no-tags $depth origin "$BASE"
        fi
        echo "commit=$(git merge-base "$BASE" HEAD || echo "$BASE")" >> "$GITHUB_OUTPUT"

    - name: Check
      id: check
      if: ${{ !cancelled() }}
      shell: bash
      env:
        PATHS: ${{ inputs.paths }}
        AGAINST: ${{ inputs.against || steps.base.outputs.commit }}
        EXTEND_SELECT: ${{ inputs.extend-select }}
        FAIL_ON: ${{ inputs.fail-on }}
      run: |
        log="$RUNNER_TEMP/ddllint.sarif" status=0
        rm -f "$log"
        set -- --output-format=sarif --output-file="$log" --extend-select="$EXTEND_SELECT"
        set -- "$@" ${AGAINST:+"--against=$AGAINST"} ${FAIL_ON:+"--fail-on=$FAIL_ON"}
        while read -r path; do
          case "$path" in "") ;; -*) set -- "$@" "./$path" ;; *) set -- "$@" "$path" ;; esac
        done <<< "${PATHS//$'\r'/}"
        ddllint check "$@" || status=$?
        if [ -f "$log" ]; then echo "sarif-file=$log" >> "$GITHUB_OUTPUT"; fi
        exit "$status"

    - name: Upload the findings
      if: ${{ !cancelled() && inputs.upload-sarif == 'true' && steps.check.outputs.sarif-file != '' }}
      uses: github/codeql-action/upload-sarif@v4
      with:
        sarif_file: ${{ steps.check.outputs.sarif-file }}
        category: ${{ inputs.category }}

    - name: Show the changed values
      id: diff
      if: ${{ !cancelled() && (inputs.against != '' || steps.base.outputs.commit != '') }}
      shell: bash
      env:
        PATHS: ${{ inputs.paths }}
        AGAINST: ${{ inputs.against || steps.base.outputs.commit }}
      run: |
        status=0
        set -- --output-format=markdown --against="$AGAINST"
        while read -r path; do
          case "$path" in "") ;; -*) set -- "$@" "./$path" ;; *) set -- "$@" "$path" ;; esac
        done <<< "${PATHS//$'\r'/}"
        ddllint diff "$@" >> "$GITHUB_STEP_SUMMARY" || status=$?
        case "$status" in
          0) echo changed=false >> "$GITHUB_OUTPUT" ;;
          1) echo changed=true >> "$GITHUB_OUTPUT" ;;
          *) exit "$status" ;;
        esac
