"""Named sets of changes, kept in the project and set side by side."""

import textwrap
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal

from app.planning.purchasing.award import BuyOptions, award_for
from app.records import display
from app.records.dataset import Dataset
from app.records.faults import InputError
from app.records.quantities import figure
from app.records.results.award import Award, Scenario, unit_cost
from app.records.results.award_columns import UNIT_COST
from app.ui.common import dialogs
from app.ui.core.context import AppContext
from app.ui.core.jobs import Handle
from app.ui.screens.buying.tables import CrossTable
from app.ui.screens.shared.controls import chooser, offer_names, refusal_of
from app.ui.widgets.basics import STRETCH, button, column, row
from app.ui.widgets.inputs import TextInput
from app.ui.widgets.panel import Panel
from app.ui.widgets.tables import Heading

_KIND, _JOB = "scenario", "work out the scenarios"
_AS_QUOTED = "No changes"
_FIGURES = ("Changes", "Total cost", "Difference", UNIT_COST.title, "Proof")


class Scenarios(Panel):
    """``options`` gives the purchase as it is on show. Each scenario is worked out from the quotes as they stand."""

    chosen = Signal(Scenario)

    def __init__(self, context: AppContext, options: Callable[[], BuyOptions]) -> None:
        super().__init__(context)
        self._options = options
        self._asked: object = None
        self._columns: list[tuple[str, Scenario]] = []
        self._outcomes: dict[int, Award | str] = {}
        self.name, self.kept, self.table = TextInput(), chooser(), CrossTable("Scenarios")
        self.name.setPlaceholderText("A name for the present changes")
        self.name.setAccessibleName("Name of the scenario")
        self.name.setMaxLength(60)
        self.name.setMinimumWidth(220)
        self.kept.setAccessibleName("Kept scenarios")
        self.keep_button = button("Keep", self._keep, role="primary")
        self.show_button, self.delete_button = button("Show", self._show), button("Delete", self._delete)
        tools = row(self.name, self.keep_button, STRETCH, self.kept, self.show_button, self.delete_button)
        self.setLayout(column(tools, self.table))
        self.name.returnPressed.connect(self._keep)

    def refresh(self) -> None:
        names, options = self.document.result_names(_KIND), replace(self._options(), rules=())
        offer_names(self.kept, names)
        for control in (self.kept, self.show_button, self.delete_button):
            control.setEnabled(bool(names))
        kept = [(name, self.document.result(_KIND, name, Scenario) or Scenario()) for name in names]
        if self._asked != (asked := (self.data, options, kept)):
            self._asked, self._outcomes = asked, {}
            self._columns = [(_AS_QUOTED, Scenario((), options.period)), *kept]
            work = partial(_work_out, self.data, options, [scenario for _, scenario in self._columns])
            self.context.jobs.start(_JOB, work, lambda _: None, on_progress=self._found)
            self._fill()

    def _keep(self) -> None:
        names, options = self.document.result_names(_KIND), self._options()
        unused = (name for number in range(1, len(names) + 2) if (name := f"Scenario {number}") not in names)
        name = self.name.typed().strip() or next(unused)
        if name not in names or dialogs.confirm(self, f"Replace “{name}”?", "This cannot be undone.", "Replace"):
            self.document.save_result(_KIND, name, Scenario(options.rules, options.period))
            self.name.clear()
            self.kept.put(name)

    def _show(self) -> None:
        self.chosen.emit(self._columns[self.kept.currentIndex() + 1][1])

    def _delete(self) -> None:
        if dialogs.confirm(self, f"Delete “{self.kept.typed()}”?", "This cannot be undone.", "Delete"):
            self.document.save_result(_KIND, self.kept.typed(), None)

    def _found(self, outcome: tuple[int, Award | str]) -> None:
        self._outcomes[outcome[0]] = outcome[1]
        self._fill()

    def _fill(self) -> None:
        awards = [each for each in self._outcomes.values() if isinstance(each, Award)]
        suppliers = list(dict.fromkeys(order.supplier for award in awards for order in award.orders))
        titles = [*_FIGURES, *(f"Units from {name}" for name in suppliers)]
        columns = [self._cells(at, suppliers) for at in range(len(self._columns))]
        headings: list[Heading[int]] = [
            Heading(name, cells.__getitem__, True) for (name, _), cells in zip(self._columns, columns, strict=True)
        ]
        self.table.fill([Heading("", titles.__getitem__), *headings], range(len(titles)))

    def _cells(self, at: int, suppliers: list[str]) -> list[str]:
        scenario, award, base = self._columns[at][1], self._outcomes.get(at, "…"), self._outcomes.get(0)
        changes = [*([f"Period {scenario.period}"] if scenario.period else []), *map(str, scenario.rules)]
        left = [product for product, _ in award.not_bought] if isinstance(award, Award) else []
        changes += [f"Not bought: {display.some_of(left, 2)}"] if left else []
        cells = ["\n".join(textwrap.fill(change, 30) for change in changes)]
        if isinstance(award, str):
            return [*cells, textwrap.fill(award, 30), *[""] * (len(_FIGURES) + len(suppliers) - 2)]
        units = {order.supplier: figure(order.units) for order in award.orders}
        more = award.total - base.total if at and isinstance(base, Award) else None
        return [
            *cells,
            display.money(award.total, award.currency),
            "" if more is None else ("+" if more > 0 else "") + display.money(more, award.currency),
            unit_cost(award.total, award.units, award.currency),
            award.verdict,
            *(units.get(name, "") for name in suppliers),
        ]


def _work_out(data: Dataset, options: BuyOptions, scenarios: list[Scenario], handle: Handle) -> None:
    for at, scenario in enumerate(scenarios):
        if not handle.cancel.is_set():
            try:
                handle.report(
                    (at, award_for(data, replace(options, rules=scenario.rules, period=scenario.period), handle.cancel))
                )
            except InputError as error:
                handle.report((at, refusal_of(error)))
