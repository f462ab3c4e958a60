import datetime as dt

import pytest
from pypdf import PdfReader
from PySide6.QtCore import Qt

from app.records.delivery import Product
from app.records.purchasing import Need, PriceBreak, PurchaseLine
from app.ui.common import dialogs


@pytest.fixture
def screen(newcomer):
    newcomer.click(newcomer.window.current_screen.sample_buttons["restocking"])
    newcomer.wait()
    settle(newcomer, screen := newcomer.window.current_screen)
    return screen


def settle(user, screen):
    user.qtbot.waitUntil(lambda: screen.compare.is_current, timeout=120_000)
    user.wait()


def place(user, screen):
    user.click_tab(screen.tabs, screen.compare)
    settle(user, screen)
    user.answers = [0]
    user.click(screen.compare.place_button)
    return user.asked[-1] if user.asked else ""


def open_orders(user):
    return sorted({line.number for line in user.data[PurchaseLine] if line.outstanding})


def stock_of(user, name):
    return next(product.stock for product in user.data[Product] if product.name == name)


def test_a_click_in_the_grid_gives_a_product_and_another_takes_it_back(newcomer, screen):
    view = screen.compare.view
    newcomer.click_tab(view.tabs, view.grid)
    cheapest, flour = view.award.total, [row.product for row in view.award.grid].index("Flour")
    for extra in (74.8, 0):
        newcomer.click_cell(view.grid.table, flour, newcomer.titles(view.grid.table).index("Harbour Foods"))
        settle(newcomer, screen)
        assert float(view.award.total - cheapest) == extra


def test_from_the_orders_to_a_pdf_for_each_supplier(newcomer, screen, tmp_path, monkeypatch):
    user, today = newcomer, dt.date.today()
    user.context.day = today + dt.timedelta(6)
    orders = user.go("Orders")
    assert "Stock will not cover this day" in orders.short.message.text()
    user.click(orders.buy_button)
    user.click(screen.needs_page.until.input)
    user.type(f"{today + dt.timedelta(9)}\t")
    user.click(screen.needs_page.cover_button)
    assert {need.product: need.quantity for need in user.data[Need]}["Rice"] == 10 * 160 + 300 - 900
    assert place(user, screen).startswith("Place 2 orders?") and screen.on_order.isVisible()
    monkeypatch.setattr(dialogs, "folder_to_open", lambda *_: tmp_path / "orders")
    user.click(screen.on_order.papers_button)
    user.wait()
    first, second = sorted((tmp_path / "orders").iterdir())
    assert second.name == "PO-0044 Valley Mills.pdf" and "Valley" not in PdfReader(first).pages[0].extract_text()
    assert not user.go("Orders").short.isVisible()
    user.go("Quotes")
    user.click_tab(screen.tabs, screen.needs_page)
    user.click(screen.needs_page.cover_button)
    assert not user.data[Need] and screen.needs_page.note.message.text().startswith("Nothing needs buying")


def test_placing_twice_is_queried_and_each_is_undone(newcomer, screen):
    place(newcomer, screen)
    question = place(newcomer, screen)
    assert question.startswith("Place 2 orders again?") and "already orders the same from Valley Mills" in question
    assert len(open_orders(newcomer)) == 4
    for left in (["PO-0043", "PO-0044"], []):
        newcomer.control("Z")
        assert open_orders(newcomer) == left


def test_goods_come_in_parts_and_the_rest_is_cancelled(newcomer, screen):
    user, on_order = newcomer, screen.on_order
    place(user, screen)
    user.click_cell(on_order.table, 1)
    user.click(on_order.received.input)
    on_order.received.input.selectAll()
    user.type("500\t")
    assert (stock_of(user, "Tinned tomatoes"), user.cells(on_order.table)[1][-1]) == (1600, "628 to come")
    user.click(on_order.receive_button)
    assert (stock_of(user, "Tinned tomatoes"), open_orders(user)) == (2228, ["PO-0044"])
    user.control("Z")
    user.click_cell(on_order.table, 0)
    user.answers = [0]
    user.click(on_order.cancel_button)
    assert [(x.quantity, x.received) for x in user.data[PurchaseLine] if x.number == "PO-0043"] == [(500, 500)]
    assert stock_of(user, "Tinned tomatoes") == 1600


def test_a_what_if_price_is_never_ordered(newcomer, screen):
    newcomer.click(screen.compare.what_if.price.input)
    newcomer.type("9")
    place(newcomer, screen)
    assert open_orders(newcomer) == [] and "only a what-if" in newcomer.messages()[0]


@pytest.mark.parametrize("leave", ["tab", "row", "page"])
def test_a_price_break_that_is_typed_and_left_is_saved(newcomer, screen, leave):
    user = newcomer
    user.click_tab(screen.tabs, screen.quotes)
    user.click_cell(screen.quotes.grid, 0)
    if not screen.break_list.isVisible():
        user.click(screen.quotes.editor.form.folds["Discounts"])
    user.click(screen.break_list.start.input)
    user.type("300\t12")
    leaving = {
        "tab": lambda: user.press(Qt.Key.Key_Tab),
        "row": lambda: user.click_cell(screen.quotes.grid, 3),
        "page": lambda: user.go("Home"),
    }
    leaving[leave]()
    step = user.data[PriceBreak][-1]
    assert (step.supplier, step.product, step.from_quantity, step.unit_price) == ("Harbour Foods", "Rice", 300, 12)
