import datetime as dt
import random
import textwrap
from dataclasses import replace
from decimal import Decimal

import pytest

from app.planning.closing.driver_reports import read_pasted
from app.records.dated.orders import Order
from app.records.days.upkeep import kept_up
from app.records.delivery import Store
from app.records.faults import InputError
from app.records.papers.report_code import read_reports
from app.records.relations.references import renamed
from tests.papers.days import DAY, ODD, edited, outcomes, planned, report, tables

DATA = tables()
PLAN = planned(DATA)
FIRST = report(PLAN, 1, "s30|Torn|3|2", "f|Refusé", "d100", "d")
SECOND = report(PLAN, 2, "d", "d")


def applied(data, text, plan=PLAN):
    lines = {x.line.id: x.line for each in read_pasted(text, data, DAY, plan).findings for x in each.after.lines}
    return data.with_rows(Order, [lines.get(each.id, each) for each in data[Order]])


def test_several_reports_mark_each_order_of_a_stop_and_join_a_split_one():
    assert outcomes(FIRST + SECOND, DATA, PLAN) == {
        "F-1 (Elm)": ("new", "short", [3, 2], 30, "Torn"),
        "F-2 (Elm)": ("new", "failed", [0], None, "Refusé"),
        "F-3 (Oak)": ("new", "delivered", [10], 100, ""),
        f"</script> ({ODD})": ("new", "delivered", [1], None, ""),
        "Ash": ("new", "delivered", [3], None, ""),
    }


def test_a_split_order_waits_for_all_its_parts():
    assert "Nothing is said of its part on Van 2" in outcomes(FIRST, DATA, PLAN)["F-3 (Oak)"]
    assert "Ash" not in outcomes(FIRST, DATA, PLAN)
    both = FIRST + report(PLAN, 2, "f|Shut", "o")
    assert outcomes(both, DATA, PLAN)["F-3 (Oak)"] == ("new", "short", [6], 100, "Shut")
    assert "counts as delivered" in outcomes(both, DATA, PLAN)["Ash"]


def test_pasting_again_changes_nothing_and_a_mark_by_hand_is_pointed_out():
    data = applied(DATA, FIRST + SECOND)
    assert {each[0] for each in outcomes(FIRST + SECOND + FIRST, data, kept_up(PLAN, data)).values()} == {"same"}
    data = edited(data, Order, 4, status="failed")
    assert outcomes(SECOND, data, kept_up(PLAN, data))["Ash"][0] == "differs"


def test_the_later_of_two_reports_counts_whichever_is_pasted_first():
    later = report(PLAN, 2, "d", "f|Shut", made=2)
    assert [outcomes(text, DATA, PLAN)["Ash"][1] for text in (later + SECOND, SECOND + later)] == ["failed"] * 2


@pytest.mark.parametrize(
    "mangle",
    [
        lambda text: f"[11/01, 16:02] Sari: {text}[11/01, 16:03] Sari: all done 👍",
        lambda text: textwrap.indent(textwrap.fill(text, 17), "> "),
        lambda text: "*" + text.replace("-", "–").replace("\n", "\u00a0").lower() + "*",
        lambda text: "\u200e".join(text).replace("\n", "\r\n"),
        lambda text: "".join(chr(ord(x) + 0xFEE0) if x.isalnum() else x for x in text),
    ],
)
def test_what_a_chat_does_to_a_report_does_no_harm(mangle):
    assert read_reports(mangle(FIRST)) == read_reports(FIRST) != ([], 0)


def test_any_other_damage_is_noticed():
    draw, start = random.Random(1), FIRST.index("KUNANG-1")
    for at in range(start, len(FIRST) - 1):
        for text in (FIRST[:at], FIRST[:at] + FIRST[at + 1 :], FIRST[:at] + draw.choice("AQ7") + FIRST[at + 1 :]):
            assert read_reports(text + SECOND) in (read_reports(FIRST + SECOND), (read_reports(SECOND)[0], 1))
    assert "cut short" in read_pasted(FIRST[:-20], DATA, DAY, PLAN).refusals[0]


def test_what_is_no_report_of_this_day_is_refused():
    other = report(replace(PLAN, date=DAY + dt.timedelta(1)), 2, "f", "f")
    for text, plan, words in (
        (other, PLAN, "is for Sat 12 Jan"),
        ("ok", PLAN, "no driver's"),
        (FIRST, None, "no open"),
    ):
        reading = read_pasted(text, DATA, DAY, plan)
        assert not reading.findings and words in reading.refusals[0]
    with pytest.raises(InputError, match="too long"):
        read_reports("x" * 1_000_001)


def test_an_outdated_page_counts_only_for_what_has_not_changed():
    now = planned(DATA, [("Oak", 6, 1), "Elm", ODD, "Ash"], [("Oak", 4, 2)])
    found = outcomes(FIRST + SECOND, DATA, now)
    assert "outdated page" in found.pop("Ash")
    assert found == {name: x for name, x in outcomes(FIRST + SECOND, DATA, PLAN).items() if name != "Ash"}
    rescued = report(PLAN, 2, "d", "f|Broke down") + report(now, 1, "d100", "d40.5", "d10", "d", "d")
    assert outcomes(rescued, DATA, now)["Ash"][1] == "delivered"


def test_a_report_outlasts_a_rename_and_keeps_the_cash_that_was_taken():
    data = edited(renamed(edited(DATA, Store, 2, name="Yew"), {"stores": {"Ash": "Yew"}}), Order, 4, amount_due=7)
    assert outcomes(SECOND, data, kept_up(PLAN, data))["Yew"] == ("new", "delivered", [3], 0, "")


@pytest.mark.parametrize(
    ("change", "found"),
    [({"quantity": Decimal(2)}, "more than the order"), ({"status": "cancelled"}, "no longer among")],
)
def test_an_order_that_has_shrunk_since_is_left_to_the_user(change, found):
    assert found in outcomes(SECOND, edited(DATA, Order, 4, **change), PLAN)["Ash"]


def test_what_was_added_to_an_order_after_the_plan_is_not_delivered():
    assert outcomes(SECOND, edited(DATA, Order, 4, quantity=Decimal(5)), PLAN)["Ash"][1:3] == ("short", [3])
