"""The ``kunang`` command. Each sub-command is a module with ``add_arguments(parser)`` and ``run(arguments)``."""

import argparse
import io
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path

from app.cli.commands import COMMANDS
from app.cli.locations import Words
from app.records.faults import InputError
from app.storage.address import location_of

_BAD_INPUT, _INTERRUPTED, _CLOSED_PIPE = 2, 130, 141
_FAULTS_SHOWN = 100


def main(words: Sequence[str] | None = None) -> int:
    """Run a command, or open the window, and return the exit status.

    ``words`` are the arguments after the program's name, by default the process's own. A command gives 0 on success, 2
    for bad input and 130 if interrupted.
    """
    words = sys.argv[1:] if words is None else list(words)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a console that lacks a letter must not lose the plan
            stream.reconfigure(errors="backslashreplace")
    try:
        given = Words(words)
        if words and words[0] in COMMANDS:
            _run_command(words[0], given)
            return 0
        return _open_window(given)
    except InputError as error:
        more = len(error.faults) - _FAULTS_SHOWN
        return _fail(_BAD_INPUT, *error.faults[:_FAULTS_SHOWN], *[f"… and {more:,} more."] * (more > 0))
    except KeyboardInterrupt:
        return _fail(_INTERRUPTED, "Stopped. Any file that was being written is as it was before.")
    except OSError as error:
        from app.cli.outputs import abandon

        abandon(sys.stdout)
        if isinstance(error, BrokenPipeError):
            return _fail(_CLOSED_PIPE, "The output was closed before all of the result was printed.")
        return _fail(_BAD_INPUT, f"{error.filename or 'The output'} could not be used: {error.strerror or error}.")


def _fail(status: int, *lines: object) -> int:
    from app.cli.outputs import say  # which the window has no need of

    say(*lines)
    return status


def _run_command(name: str, given: Words) -> None:
    module, about = COMMANDS[name]
    command = import_module(module)
    parser = argparse.ArgumentParser(prog=f"kunang {name}", description=about, allow_abbrev=False)
    command.add_arguments(parser)
    command.run(given.with_passwords(parser.parse_args(given.words[1:])))
    sys.stdout.flush()


def _open_window(given: Words) -> int:
    listing = "\n".join(f"  {name:10} {about}" for name, (_, about) in COMMANDS.items())
    parser = argparse.ArgumentParser(
        prog="kunang",
        usage="kunang [PROJECT]\n       kunang COMMAND ...",
        description="Kunang plans a wholesaler's work. With no command, it opens the window.",
        epilog=f"commands (each takes --help):\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "project",
        nargs="?",
        type=location_of,
        metavar="PROJECT",
        help="a .kunang file or a postgresql:// address (default: the last)",
    )
    parser.add_argument("--version", action="store_true", help="print the version")
    arguments, more = parser.parse_known_args(given.words)
    if arguments.version:
        from importlib.metadata import version

        print(f"Kunang {version('kunang')}")
        return 0
    project = given.with_passwords(arguments).project
    if isinstance(project, Path) and not project.suffix and not project.exists():
        parser.error(f'"{project}" is neither a project nor a command. The commands are: {", ".join(COMMANDS)}.')
    if more:
        parser.error(f"unrecognized arguments: {' '.join(more)}")
    from app.ui.main import run

    return run(project)
