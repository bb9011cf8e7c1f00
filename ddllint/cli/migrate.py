"""`ddllint migrate`."""

import argparse
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack

from ddllint.base.errors import UsageError
from ddllint.base.source import display_path
from ddllint.base.terminal import counted, printable
from ddllint.checking.editing.edited_files import why_not_edited
from ddllint.checking.editing.migrating import Answers, Migrating, accept_guesses, migrate
from ddllint.checking.editing.migration_groups import migration_rules
from ddllint.checking.revisions.comparison import Comparison, compare_with, comparison_notes
from ddllint.checking.run.session import Session
from ddllint.cli import streams
from ddllint.cli.fix import write_patch
from ddllint.cli.options import add_source_options, require_comparison_support, sessions_from
from ddllint.cli.questions import ask, is_interactive
from ddllint.cli.streams import say
from ddllint.cli.summary import say_left_out
from ddllint.lint.comparison import Question
from ddllint.lint.finding import Edit
from ddllint.lint.fixes import save, why_unwritable
from ddllint.lint.output import Report
from ddllint.lint.selection import Selection


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="*", metavar="PATH", help="files or folders; the default is `.`")
    add(
        "--against",
        default="HEAD",
        metavar="REV",
        help="the git revision that the data was written for (HEAD)",
    )
    add("--accept-guesses", action="store_true", help="take the proposed renames of fields without asking")
    add("--diff", action="store_true", help="print the changes instead of making them")
    add_source_options(parser, stdin=False)


def run(args: argparse.Namespace) -> int:
    """The status is 0 if all is migrated or nothing needed it, and 1 if something is left."""
    if "-" in args.paths:
        raise UsageError("`migrate` changes files, and cannot read standard input")
    sessions = sessions_from(args, args.paths or [os.curdir])
    require_comparison_support(sessions, "migrate")
    return max([_migrate(args, _with_migration_rules(session)) for session in sessions])


def _with_migration_rules(session: Session) -> Session:
    """The session with just the rules that find shifted data, even if the config turns them off."""
    options = session.options._replace(selection=Selection(select=sorted(migration_rules(session))))
    return Session(options, session.paths, session.files, session.registry, session.workspace.root)


def _migrate(args: argparse.Namespace, session: Session) -> int:
    comparison = compare_with(session, args.against)
    for path, note in comparison_notes(comparison):
        say(f"note: {path}: {note}")
    if not isinstance(comparison, Comparison):
        return 0
    is_asking = is_interactive() and not args.diff
    # The line that counts the seconds would overwrite a question.
    with ExitStack() as progress:
        progress.enter_context(streams.progress("Migrating"))
        migrating = migrate(comparison, _answers(args.accept_guesses, is_asking, progress.close))
    # With --diff, standard output has only the patch.
    show = streams.say_block if args.diff else streams.write
    show("".join(printable(line) + "\n" for line in _plan_lines(migrating)))
    if migrating.failures:
        raise UsageError("\n".join([*migrating.failures, "nothing was written"]))
    if args.diff:
        write_patch(migrating.edited_files)
    else:
        _write(migrating)
    show(printable(_result(migrating, args.diff)) + "\n")
    left = migrating.left
    if left and migrating.edited_files and not args.diff:
        left = migrate(migrating.after).left or left  # For their new places.
    color = streams.wants_color(sys.stderr if args.diff else sys.stdout)
    report = Report(left, [], [], session.workspace.root, color)
    if left:
        show("\n" + session.registry.formats["text"].render(report))
    _say_caveats(migrating, comparison)
    say_left_out(session)
    is_unseen = (
        migrating.unexamined
        or comparison.base.hidden
        or (migrating.plan and session.workspace.listing.left_out)
    )
    is_unfinished = migrating.left or migrating.refusal or is_unseen
    return int(bool(is_unfinished or (args.diff and migrating.edited_files)))


def _answers(accepts_guesses: bool, is_asking: bool, before_asking: Callable[[], None]) -> Answers:
    def answers(questions: Sequence[Question]) -> list[Edit]:
        guessed = [one for one in questions if accepts_guesses and one.proposed]
        for question in guessed:
            before_asking()
            say(f"Taking `{question.subject}` to be renamed to `{question.proposed}`.")
        edits = accept_guesses(guessed)
        if is_asking:
            before_asking()
            edits += ask([one for one in questions if not (accepts_guesses and one.proposed)], guessed)
        return edits

    return answers


def _plan_lines(migrating: Migrating) -> Iterator[str]:
    plan = migrating.plan
    widths = [max((len(step[column]) for step in plan), default=0) for column in (0, 1)]
    for (subject, change), effects in plan.items():
        # An effect is a noun and a participle, like `list padded`.
        counts = (f"{counted(count, text.split()[0])} {text.split()[1]}" for text, count in effects.items())
        yield f"{subject:{widths[0]}}   {change:{widths[1]}}   {', '.join(counts)}".rstrip()


def _write(migrating: Migrating) -> None:
    edited_files = sorted(migrating.edited_files.items())
    for path, edited in edited_files:
        if why := why_unwritable(edited.original, edited.data):
            raise UsageError(f"cannot write {display_path(path)}: {why}; nothing was written")
    if why := migrating.record():
        say(f"note: {why}")
    for path, edited in edited_files:
        if why := save(edited.original, edited.data):
            raise UsageError(f"cannot write {display_path(path)}: {why}; run the command again to finish")
        say(f"Changed {display_path(path)}.")


def _result(migrating: Migrating, is_preview: bool) -> str:
    if migrating.refusal:
        return f"Verification failed, so nothing was written: {migrating.refusal}."
    if not migrating.edited_files:
        return "Nothing was migrated." if migrating.left or migrating.unexamined else "Nothing to migrate."
    files = counted(len(migrating.edited_files), "file")
    values = f"{counted(migrating.compared, 'value')} {'is' if migrating.compared == 1 else 'are'} unchanged"
    return f"{'Would migrate' if is_preview else 'Migrated'} {files}. Verified: {values}."


def _say_caveats(migrating: Migrating, comparison: Comparison) -> None:
    for span, why in migrating.unexamined:
        say(f"error: {span}: {why}; `ddllint check` has the details")
    for path in sorted({one.span.source.path for one in migrating.left if one.fix}):
        if reason := why_not_edited(comparison.session, path):
            say(f"note: {display_path(path)} is not migrated, since {reason}")
    for path in migrating.unwritten:
        reason = why_not_edited(comparison.session, path)
        say(f"note: the directives were followed, but not written into {display_path(path)}, since {reason}")
    if any(question.proposed for question in migrating.questions):
        say("note: `ddllint migrate --accept-guesses` takes the proposed renames")
    if migrating.unpaired:
        first = min(migrating.unpaired, key=lambda span: (span.path, span.start))
        count = len(migrating.unpaired)
        lists = (
            f"{counted(count, 'list')} of a changed struct {'is' if count == 1 else 'are'} new or rewritten"
        )
        say(
            f"note: {lists} since {comparison.base.name}, and taken to be up to date; the first is at {first}"
        )
