import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from app.records.dated.orders import Order
from app.records.delivery import Store
from app.records.faults import InputError
from app.ui.screens.closing.outcome_dialog import OutcomeDialog


def choose(user, screen, name):
    table = screen.outcomes.table
    user.click_cell(table, next(at for at, row in enumerate(user.cells(table)) if name in row))


def enter(user, screen, control, **texts):
    user.click(control)
    (dialog,) = [each for each in screen.findChildren(OutcomeDialog) if each.isVisible()]
    for name, text in texts.items():
        field = dialog.quantities[0] if name == "first" else dialog.cash if name == "cash" else dialog.reason.lineEdit()
        field.selectAll()
        QTest.keyClicks(field, text)
    QTest.mouseClick(dialog.save_button, Qt.MouseButton.LeftButton)
    return dialog


def on(user, day):
    return [(x.number, x.store, x.quantity, x.status, x.amount_due) for x in user.data[Order] if x.date == day]


def test_all_went_well_is_one_click_and_can_be_undone(bakery):
    before, screen = bakery.data[Order], bakery.go("Close the day")
    assert screen.close_button.text() == "All went well: close"
    bakery.click(screen.close_button)
    assert [line[3] for line in on(bakery, bakery.today)] == ["delivered"] * 5
    assert bakery.cells(screen.account.drivers) == [["Van", "", "4", "0", "46", "46", "0", "0"]]
    bakery.control("Z")
    assert bakery.data[Order] == before and screen.outcomes.isVisible()


def test_home_calculates_the_day_that_it_names_after_another_is_closed(bakery):
    screen = bakery.go("Close the day")
    choose(bakery, screen, "Ash")
    enter(bakery, screen, screen.outcomes.failed_button, reason="Shut")
    bakery.click(screen.close_button)
    bakery.click(bakery.go("Home").last_step.action)
    bakery.wait()
    assert bakery.window.current_screen.plan.date == bakery.tomorrow


def test_short_and_failed_orders_go_tomorrow_and_home_counts_them(bakery):
    screen = bakery.go("Close the day")
    choose(bakery, screen, "F-101")
    dialog = enter(bakery, screen, screen.outcomes.short_button, first="5")
    assert "more than was ordered" in dialog.fault.message.text()
    dialog.reject()
    enter(bakery, screen, screen.outcomes.short_button, first="1", reason="Torn", cash="20")
    choose(bakery, screen, "Ash")
    enter(bakery, screen, screen.outcomes.failed_button, reason="<b>Shut</b>")
    assert ["Elm", "F-101", "Van", "Short", "Torn", "46", "20"] in bakery.cells(screen.outcomes.table)
    bakery.click(screen.close_button)
    assert on(bakery, bakery.tomorrow) == [(None, "Ash", 5, "open", None), ("F-101", "Elm", 1, "open", 26)]
    assert [row[4] for row in bakery.cells(screen.account.follow_up)] == ["<b>Shut</b>", "Torn"]
    card = bakery.go("Home").store_costs
    assert card.summary.text() == "In the last closed day, 1 of 4 deliveries failed."
    cost = sum(float(row[3]) for row in bakery.cells(card.table))
    assert cost == pytest.approx(float(screen._account.cost))


def test_an_order_that_went_after_all_is_paid_in_full(bakery):
    screen = bakery.go("Close the day")
    choose(bakery, screen, "F-101")
    enter(bakery, screen, screen.outcomes.short_button, first="1", reason="Torn")
    assert ["Elm", "F-101", "Van", "Short", "Torn", "46", "26"] in bakery.cells(screen.outcomes.table)
    bakery.click(screen.outcomes.delivered_button)
    assert ["Elm", "F-101", "Van", "Delivered", "", "46", "46"] in bakery.cells(screen.outcomes.table)


def test_a_mark_is_taken_back_with_clear(bakery):
    before, screen = bakery.data[Order], bakery.go("Close the day")
    choose(bakery, screen, "F-101")
    enter(bakery, screen, screen.outcomes.cash_button, cash="40")
    assert screen.close_button.text() == "Close the day"
    bakery.click(screen.outcomes.clear_button)
    assert bakery.data[Order] == before


def test_a_closed_day_refuses_edits_until_it_is_reopened_even_after_a_restart(bakery):
    before = bakery.data[Order]
    bakery.click(bakery.go("Close the day").close_button)
    bakery.launch(bakery.document.path)
    bakery.context.day = bakery.today
    line, store = bakery.data[Order][1], bakery.data[Store][0]
    for save, delete in (
        ([line.changed(status="open")], []),
        ([Order(date=line.date, store="Oak")], []),
        ([], [store]),
    ):
        with pytest.raises(InputError, match="is closed"):
            bakery.document.change("edit", save, delete)
    bakery.click(bakery.go("Close the day").reopen_button)
    assert bakery.data[Order] == before
