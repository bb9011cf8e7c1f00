"""The completion scripts, each in its real shell."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from ddllint.cli.main import root_parser

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="the drivers are for POSIX systems")

# Each loads the script, and prints the candidates for the line in $TYPED, one on each line.
BASH = """
source ./script
read -ra COMP_WORDS <<< "$TYPED"
[[ $TYPED == *" " ]] && COMP_WORDS+=("")
COMP_CWORD=$((${#COMP_WORDS[@]} - 1)) COMP_LINE=$TYPED COMP_POINT=${#TYPED}
$(complete -p ddllint | sed 's/.*-F //; s/ .*//') 2>/dev/null
printf '%s\\n' "${COMPREPLY[@]}"
"""
# zsh completes only in its line editor, so it is typed at through a terminal.
ZSH = r"""
zmodload zsh/zpty
zpty shell zsh -f -i
zpty -w shell 'autoload -U compinit; compinit -u -C; eval "$(<script)"; bindkey -e
finish() { zle complete-word; print -r -- ${${(z)BUFFER}[-1]} >found; exit }
zle -N finish; bindkey "^T" finish; print READY$((1+1))'
zpty -r shell seen '*READY2*'
zpty -w -n shell "$TYPED"$'\C-T'
while zpty -r shell seen; do :; done
cat found; rm found
"""
FISH = "source ./script; complete --do-complete $TYPED"
POWERSHELL = """
Get-Content script | Out-String | Invoke-Expression
foreach ($line in $env:TYPED -split ';') {
    (TabExpansion2 $line $line.Length).CompletionMatches.CompletionText; '--next--'
}
"""
DRIVERS = {
    "bash": ["bash", "--norc", "-c", BASH],
    "zsh": ["zsh", "-f", "-c", ZSH],
    "fish": ["fish", "--no-config", "-c", FISH],
    "powershell": ["pwsh", "-NoProfile", "-NonInteractive", "-Command", POWERSHELL],
}
CASES = {
    "ddllint ch": "check",
    "ddllint check one.ddl --pru": "--prune-baseline",
    "ddllint check --fix --output-format gitl": "gitlab",
    "ddllint check --select leading-z": "leading-zero",
    "ddllint check --fail-on nev": "never",
    "ddllint check one.ddl tw": "two.ddl",
    "ddllint eval tw": "two.ddl",
    "ddllint explain literal-ov": "literal-overflow",
}


@pytest.mark.slow
@pytest.mark.parametrize("shell", DRIVERS)
def test_a_shell_completes_commands_options_values_and_files(project, tmp_path, shell):
    if shutil.which(DRIVERS[shell][0]) is None:
        pytest.skip(f"{DRIVERS[shell][0]} is not installed")
    project.write({"script": project.run("completion", shell).stdout, "one.ddl": "", "two.ddl": ""})

    def complete(typed):
        env = {"PATH": os.environ["PATH"], "HOME": str(tmp_path), "TERM": "xterm", "TYPED": typed}
        env |= {key: value for key, value in os.environ.items() if key.startswith("DOTNET_")}
        env |= {"POWERSHELL_TELEMETRY_OPTOUT": "1", "POWERSHELL_UPDATECHECK": "Off"}
        options = {"cwd": project.folder, "env": env, "text": True, "timeout": 120}
        return subprocess.check_output(DRIVERS[shell], stdin=subprocess.DEVNULL, **options)

    # PowerShell is slow to start, so it takes all the lines at once.
    answers = complete(";".join(CASES)).split("--next--") if shell == "powershell" else map(complete, CASES)
    found = [{line.split()[0] for line in answer.splitlines() if line.strip()} for answer in answers]
    assert found[: len(CASES)] == [{word} for word in CASES.values()]


def test_every_command_and_option_is_in_the_script(project):
    words = set(re.findall(r"[\w-]+", project.run("completion", "bash").stdout))
    commands = root_parser(with_arguments=True)._subparsers._group_actions[0].choices
    options = {option for command in commands.values() for option in command._option_string_actions}
    assert {"--add-ignores", "--markdown"} < options
    assert {*commands, *options} <= words


def test_other_commands_do_not_import_the_library(project):
    result = project.write({"a.ddl": ""}).run("check", env={"PYTHONPROFILEIMPORTTIME": "1"})
    assert "argparse" in result.stderr
    assert "shtab" not in result.stderr
    assert "xml.etree" not in result.stderr
