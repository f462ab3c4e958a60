import datetime as dt
from itertools import cycle

import pytest
from PySide6.QtCore import Qt

from app.records.dated.orders import Order
from app.records.days.day import CLOSED_DAY
from app.records.days.upkeep import PLAN
from tests.ui.conftest import DAY
from tests.ui.deliveries.test_closing import choose, enter

TUESDAY, WEDNESDAY = DAY + dt.timedelta(1), DAY + dt.timedelta(2)


@pytest.fixture
def screen(shop):
    first, second = shop.data[Order]
    shop.document.change("wait", [first.changed(last_date=TUESDAY), second.changed(date=TUESDAY)])
    shop.context.day = DAY
    screen = shop.go("Plan the week")
    shop.click(screen.run_button)
    shop.wait()
    return screen


def listed(screen):
    return [[entry.name for entry in column.orders.entries] for column in screen.columns[:3]]


def test_the_days_are_shown_with_the_saving_and_taken_in_one_step(shop, screen):
    assert listed(screen) == [[], ["Store 10", "Store 2"], []]
    assert [labels[1].text() for _, labels in screen.figures._cards] == ["16", "6", "1"]
    assert not shop.document.result_names(PLAN)
    shop.click(screen.take_button)
    assert {line.date for line in shop.data[Order]} == {TUESDAY}
    assert shop.document.result_names(PLAN) == [str(TUESDAY)]
    shop.control("Z")
    assert shop.data[Order][0].date == DAY and not shop.document.result_names(PLAN) and screen.empty.isVisible()


def test_an_order_is_moved_to_another_of_its_days_and_to_no_other(shop, screen):
    shop.click(screen.take_button)
    monday, tuesday, wednesday = (column.orders for column in screen.columns[:3])
    shop.click_cell(tuesday, 0)
    wednesday.take_from(tuesday)
    assert "Store 10 cannot go on" in screen.refusal.message.text()
    monday.take_from(tuesday)
    shop.wait()
    assert listed(screen) == [["Store 10"], ["Store 2"], []] and screen.columns[0].cost.text() == "10"
    shop.click(screen.take_button)
    assert [(line.date, line.first_date) for line in shop.data[Order]] == [(DAY, None), (TUESDAY, None)]
    monday.setFocus()
    shop.press(Qt.Key.Key_Right, Qt.KeyboardModifier.ControlModifier)
    shop.wait()
    assert listed(screen) == [[], ["Store 10", "Store 2"], []]


def test_a_change_to_the_orders_drops_a_week_that_was_not_taken(shop, screen):
    shop.document.change("more", [Order(date=WEDNESDAY, store="Store 2")])
    assert not screen.take_button.isVisible() and "planned again" in screen.note.message.text()


def test_a_week_its_marks_and_its_closing_are_undone_and_redone_from_any_page(shop, screen):
    def state():
        lines = shop.data.with_orders([DAY, TUESDAY, WEDNESDAY])[Order]
        return set(lines), shop.document.result_names(PLAN), shop.document.result_names(CLOSED_DAY)

    states = [state()]
    shop.click(screen.take_button)
    states.append(state())
    shop.context.day = TUESDAY
    closing = shop.go("Close the day")
    choose(shop, closing, "Store 10")
    enter(shop, closing, closing.outcomes.failed_button, reason="Shut")
    states.append(state())
    for control in (closing.close_button, closing.reopen_button, closing.close_button):
        shop.click(control)
        states.append(state())
    assert states[4] == states[2] and [x.store for x in states[5][0] if x.date == WEDNESDAY] == ["Store 10"]
    pages = cycle(["Calculate", "Orders", "Plan the week", "Close the day"])
    for step, wanted in ((shop.document.undo, states[-2::-1]), (shop.document.redo, states[1:])):
        for each in wanted:
            shop.go(next(pages))
            step()
            shop.wait()
            assert state() == each
