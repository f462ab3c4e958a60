"""How ``buy`` and ``allocate`` place purchase orders, write them out and follow them up."""

import argparse
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Any

from app.cli import outputs
from app.cli.columns import aligned
from app.files import make_folder
from app.planning.purchasing.placing import (
    cancelling,
    lines_for,
    lines_numbered,
    paper_again,
    papers_for,
    receiving,
    repeats,
)
from app.records import display
from app.records.faults import Fault, InputError
from app.records.purchasing import PurchaseLine
from app.records.quantities import figure, plain
from app.records.record import fold
from app.records.results.award import PurchaseOrder, with_offer
from app.records.results.award_paper import KIND, OrderPaper
from app.sources import is_project, read_source
from app.storage.edits import ResultEdit, edit_between, edit_of

if TYPE_CHECKING:
    from app.storage.project import Project  # SQLAlchemy is slow to import


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add --place and --papers."""
    parser.add_argument(
        "--place", action="store_true", help="save the orders in the project, numbered on from the last"
    )
    parser.add_argument("--papers", type=Path, metavar="FOLDER", help="write a PDF of its orders for each supplier")


def add_follow_up(group: "argparse._ArgumentGroup") -> None:
    """Add the flags of ``Desk.follow_up``."""
    group.add_argument("--on-order", action="store_true", help="list what is ordered and has not come")
    for flag, kind, name, about in (
        ("--receive", str, "NUMBER", "mark all of a purchase order as come, and add it to stock"),
        ("--part", _part, "PRODUCT=N", "with one --receive: mark only this line, of which so much has come in all"),
        ("--cancel", str, "NUMBER", "take what has not come of a purchase order off the books"),
    ):
        group.add_argument(flag, action="append", default=[], type=kind, metavar=name, help=f"{about}; may be repeated")


def _part(text: str) -> tuple[str, Decimal]:
    product, _, quantity = (part.strip() for part in text.rpartition("="))
    if not product or not re.fullmatch(r"\d{1,9}(\.\d{1,3})?", quantity):
        raise argparse.ArgumentTypeError(f'"{text}" must be a product and a quantity, as "Rice=40".')
    return product, Decimal(quantity)


class Desk:
    """The tables of a command's source, and its project file if it is one, which stays open until orders are saved."""

    def __init__(self, arguments: argparse.Namespace, project: "Project | None") -> None:
        self._arguments, self._project = arguments, project
        self.data, self.warnings = (
            (project.snapshot(()), ()) if project else read_source(arguments.source, arguments.dates, arguments.decimal)
        )
        if arguments.papers:
            make_folder(arguments.papers)

    def send(self, orders: Sequence[PurchaseOrder]) -> tuple[list[OrderPaper], tuple[str, ...]]:
        """Do what --place and --papers ask. Gives the orders' papers, if either was given, and warnings."""
        project, arguments = self._project, self._arguments
        if not (orders and (arguments.place or arguments.papers)):
            return [], ()
        papers = papers_for(self.data, orders, project.result_names(KIND) if project else ())
        if project and arguments.place:
            edit = edit_of(self.data, [line for paper in papers for line in lines_for(paper)])
            project.apply(replace(edit, results=tuple(ResultEdit(KIND, each.number, None, each) for each in papers)))
        try:
            warnings = self._write(papers)
        except InputError as error:
            if not arguments.place:
                raise
            again = Fault("The orders are placed all the same. Write them again with buy --on-order --papers.")
            raise InputError([*error.faults, again]) from error
        unsaved = "These orders are not saved, so their numbers will be given again. Use --place on a project for that."
        return papers, (*repeats(self.data, orders), *warnings, *(() if arguments.place else (unsaved,)))

    def follow_up(self) -> None:
        """Do what --receive and then --cancel ask, as one step, and list what is still on order."""
        project, come, dropped = self._project, self._come(), self._lines(self._arguments.cancel)
        data = edit_of(self.data, receiving(self.data, come)).applied_to(self.data)
        data = edit_of(data, *cancelling(x for x in data[PurchaseLine] if x.id in dropped)).applied_to(data)
        if project and (edit := edit_between(self.data, data)).changes_tables:
            project.apply(edit)
        over = [
            f"{figure(quantity)} of {line.product} are marked as come, and only {figure(line.quantity)} were ordered."
            for line, quantity in come
            if quantity > line.quantity
        ]
        waiting = [line for line in data[PurchaseLine] if line.outstanding]
        papers = [
            paper_again(data, lines_numbered(data, number), project.peek(KIND, number, OrderPaper) if project else None)
            for number in (dict.fromkeys(line.number for line in waiting) if self._arguments.papers else ())
        ]
        outputs.warn(warnings := (*self.warnings, *over, *self._write(papers)))
        if self._arguments.json:
            outputs.print_json({"on_order": list(map(_line_json, waiting)), "warnings": warnings})
        else:
            print("\n".join(_listed(waiting)))

    def _lines(self, numbers: Sequence[str]) -> dict[int | None, PurchaseLine]:
        if unknown := [number for number in numbers if not lines_numbered(self.data, number)]:
            raise InputError(Fault(f'There is no purchase order "{unknown[0]}".', PurchaseLine.table))
        return {line.id: line for number in numbers for line in lines_numbered(self.data, number)}

    def _come(self) -> list[tuple[PurchaseLine, Decimal]]:
        """Each line that --receive marks, with how much of it has then come in all."""
        numbers, parts = self._arguments.receive, self._arguments.part
        lines = self._lines(numbers).values()
        if not parts:
            return [(line, line.quantity) for line in lines if line.outstanding]
        if len(numbers) != 1:
            raise InputError("--part needs one --receive, with the number of its order.")
        names = {fold(with_offer(line.product, line.offer)): line for line in lines}
        names |= {fold(x.product): x for x in lines if sum(x.product == other.product for other in lines) == 1}
        if unknown := [name for name, _ in parts if fold(name) not in names]:
            known = display.some_of([with_offer(line.product, line.offer) for line in lines], 8)
            raise InputError(Fault(f'{numbers[0]} has no line "{unknown[0]}". It has: {known}.', PurchaseLine.table))
        return [*{names[fold(name)]: quantity for name, quantity in parts}.items()]

    def _write(self, papers: Sequence[OrderPaper]) -> tuple[str, ...]:
        if not self._arguments.papers:
            return ()
        from app.reports.purchase_order import write_papers

        return write_papers(papers, self._arguments.papers, self._arguments.paper)


@contextmanager
def desk_for(arguments: argparse.Namespace) -> Iterator[Desk]:
    """Raises InputError if the source cannot be read, or must be a project and is not."""
    if is_project(arguments.source):
        from app.storage.project import Project

        with Project.open(arguments.source) as project:
            yield Desk(arguments, project)
    elif arguments.place or getattr(arguments, "receive", None) or getattr(arguments, "cancel", None):
        message = "Purchase orders are kept in a project file. Make one with kunang import, and give that."
        raise InputError(Fault(message, str(arguments.source)))
    else:
        yield Desk(arguments, None)


def papers_json(papers: Sequence[OrderPaper]) -> list[dict[str, Any]]:
    """Totals are in each supplier's currency, with tax."""
    return [
        {
            "number": paper.number,
            "supplier": paper.order.supplier,
            "date": paper.order.date and str(paper.order.date),
            "due": paper.order.due and str(paper.order.due),
            "currency": paper.order.currency,
            "tax": paper.tax,
            "total": paper.total,
        }
        for paper in papers
    ]


def papers_summary(papers: Sequence[OrderPaper], is_placed: bool) -> list[str]:
    """A table of the orders, after a blank line; nothing if there are none."""
    rows = [
        (x.number, x.order.supplier, str(x.order.due or ""), display.money(x.total, x.order.currency)) for x in papers
    ]
    return ["", *aligned([("Placed" if is_placed else "Written", "Supplier", "Due", "To pay"), *rows], (3,))] * bool(
        rows
    )


def _line_json(line: PurchaseLine) -> dict[str, Any]:
    return {
        **{name: getattr(line, name) for name in ("number", "supplier", "product", "offer")},
        **{name: plain(getattr(line, name)) for name in ("quantity", "received")},
        "due": line.due and str(line.due),
    }


def _listed(lines: Sequence[PurchaseLine]) -> list[str]:
    rows = [
        (x.number, x.supplier, with_offer(x.product, x.offer), figure(x.quantity), figure(x.received), str(x.due or ""))
        for x in lines
    ]
    heads = ("Number", "Supplier", "Product", "Ordered", "Received", "Due")
    return aligned([heads, *rows], (3, 4)) if rows else ["Nothing is on order."]
