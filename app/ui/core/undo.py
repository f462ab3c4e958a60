"""Selective undo: the stacks hold only this window's edits, and each is checked against other desks' on use."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import NamedTuple

from app.storage.edits import Edit


class Command(NamedTuple):
    """An entry of the undo stack."""

    text: str  # follows "Undo": "delete 3 stores"
    edit: Edit
    overtaken: tuple[str, str] | None = None  # the kind and name of its result, if another desk has saved that since


def overtaken(commands: Iterable[Command], replaced: Collection[tuple[str, str]]) -> list[Command]:
    """Marking those that saved any of the ``replaced`` results, which are given by kind and name."""
    marked = []
    for command in commands:
        keys = (key for each in command.edit.results if (key := (each.kind, each.name)) in replaced)
        marked.append(command._replace(overtaken=command.overtaken or next(keys, None)))
    return marked


def without_last(commands: list[Command]) -> list[Command]:
    """A stack whose last command was refused. The others counted on that, so none is trusted unchecked any more."""
    rest = overtaken(commands[:-1], {(each.kind, each.name) for each in commands[-1].edit.results})
    return [command._replace(edit=replace(command.edit, revision=-1)) for command in rest]
