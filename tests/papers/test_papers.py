import json
from dataclasses import replace
from decimal import Decimal
from urllib.parse import parse_qs, urlsplit

import pypdfium2
import pytest
import zxingcpp
from openpyxl import load_workbook
from pypdf import PdfReader

from app.planning.delivery.concerns import Accepted, concerns_of
from app.records.dated.orders import Order
from app.records.dated.rosters import Driver, DriverDay
from app.records.days.crew import double_bookings, giving, trips_by_vehicle
from app.records.days.upkeep import PLAN as PLAN_KIND
from app.records.days.upkeep import kept_up
from app.records.delivery import Product, Store, Vehicle
from app.records.papers import links
from app.records.papers.issued import after_issuing, stale_papers
from app.records.papers.messages import arrival_window, messages_for
from app.records.relations.references import renamed
from app.records.results.plan import Plan, Point
from app.reports.driver_papers import write_papers, write_sheets
from app.storage.project import Project
from tests.days.conftest import TABLES, Shop
from tests.papers.days import DAY, ODD, edited, outcomes, planned, report, tables
from tests.reports.plans import goods, plan, stop, trip

DATA = tables()
PLAN = planned(DATA)


def pages(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


def drivers(day):
    return [trip.driver_name for trip in day.trips]


def given(data, day, number, name):
    rows = {row.unit: row for row in (*data[DriverDay], *giving(data, day, ("Van", number), name))}
    return (data := data.with_rows(DriverDay, rows.values())), kept_up(day, data)


def test_a_driver_keeps_the_vehicle_when_another_stays_at_home():
    assert drivers(PLAN) == ["Sari", "Budi"] and drivers(planned(DATA, [], ["Ash"])) == ["Budi"]
    assert drivers(planned(DATA, [], ["Ash"], ["Elm"])) == ["Budi", "Sari"]


def test_a_choice_moves_nobody_else_and_holds_once_the_day_is_past():
    data = DATA.with_rows(Driver, [*DATA[Driver], Driver(name="Agus", vehicle="Van")])
    before = planned(data, ["Elm"], ["Oak"], ["Ash"])
    data, day = given(data, before, 1, "Agus")
    assert drivers(day) == ["Agus", "Budi", None]
    assert "no driver for the day: Van 3" in concerns_of(day, data)[0].text
    old = DAY.replace(2020)
    data = data.with_rows(DriverDay, [replace(row, date=old) for row in data[DriverDay]])
    assert drivers(kept_up(replace(before, date=old, made_on=old), data)) == ["Agus", "Budi", None]


def test_one_driver_may_have_two_vehicles_but_not_at_once_without_a_warning():
    in_turn = replace(PLAN, trips=(PLAN.trips[0], replace(PLAN.trips[1], departs=700, ends=800)))
    data, day = given(DATA, in_turn, 2, "Sari")
    assert drivers(day) == ["Sari", "Sari"] and not double_bookings(day)
    assert "Sari cannot drive both Van 1 and Van 2" in double_bookings(planned(data))[0]


def test_each_driver_gets_only_their_own(tmp_path):
    files = write_papers(PLAN, tmp_path).files
    assert [x.name for x in files[::2]] == ["2097-01-11 Van 1 (Sari).pdf", "2097-01-11 Van 2 (Budi).pdf"]
    sheet, loading = pages(files[0])
    wanted = (
        "Ann, 020 7946 0018",
        "Order F-1, cash €40.50",
        "Collect: 2 × Crate",
        "Ring twice",
        "Cash to hand in €150.50",
    )
    assert all(words in sheet for words in (*wanted, "Received by", "part 1 of 2"))
    assert "Crate 2 12 Flour" in loading and loading.index("1st 3") < loading.index("3rd 1 Elm")
    for text in (sheet + loading, files[1].read_text("utf-8")):
        assert not any(word in text for word in ("Van 2", "Budi", "Ash"))
    assert files[1].stat().st_size < 16_000


def test_names_are_safe_and_papers_of_an_earlier_plan_are_put_aside(tmp_path):
    write_papers(PLAN, tmp_path)
    own = [tmp_path / "2097-01-11 notes.pdf", *write_papers(replace(PLAN, date=DAY.replace(day=12)), tmp_path).files]
    own[0].write_bytes(b"%PDF mine")
    odd = (replace(x, label=label, driver_name=None) for x, label in zip(PLAN.trips, ("../a:b", "../A?b"), strict=True))
    files, warnings = write_papers(replace(PLAN, trips=tuple(odd)), tmp_path)
    assert len({x.name.lower() for x in files}) == 4 and "earlier plan" in warnings[0]
    assert set(tmp_path.iterdir()) == {*files, *own, tmp_path / "Outdated"}
    assert len(list((tmp_path / "Outdated").iterdir())) == 4


def test_the_printed_codes_lead_through_every_stop_in_order_and_back(tmp_path):
    names = [f"S{n}" for n in range(9)]
    points = tuple(Point(name=x, x=0, y=0, position=(-6 - n / 8, 106.5)) for n, x in enumerate([*names[:7], "Depot"]))
    stops = [*map(stop, names[:8]), stop("S8", address="Jl. Mawar 5 | R&D #2, Bogor")]
    write_sheets(plan(trip(*stops), points=points), [("Van", 1)], tmp_path / "van.pdf")
    picture = pypdfium2.PdfDocument(tmp_path / "van.pdf")[0].render(scale=150 / 72).to_pil()
    codes = sorted(zxingcpp.read_barcodes(picture), key=lambda code: code.position.top_left.x)
    queries = [parse_qs(urlsplit(code.text).query) for code in codes]
    parts = [[*(x["waypoints"][0].split("|") if "waypoints" in x else ()), *x["destination"]] for x in queries]
    places = ["{:.6f},{:.6f}".format(*point.position) for point in points]
    assert parts == [places[:4], [*places[4:7], "Jl. Mawar 5 R&D #2, Bogor"], places[7:]]
    assert "left out, for want of an address: 8." in pages(tmp_path / "van.pdf")[0]


def test_long_addresses_make_more_links_and_none_is_past_the_limit():
    parts = links.trip_parts(trip(*(stop(address="東" * size) for size in (30, 30, 99, 2000))), {})
    assert [x.stops for x in parts] == [(1,), (2,), (3,)] and max(len(x.link) for x in parts) < 2048


def test_no_page_has_just_a_line_or_two(tmp_path):
    for size in (22, 23, 24, 26, 48, 49):
        stops = (stop(f"Shop{n}", goods=(goods(amount_due=Decimal(5)),)) for n in range(size))
        write_sheets(plan(trip(*stops)), [("Van", 1)], tmp_path / "van.pdf")
        assert min(page.count("Shop") for page in pages(tmp_path / "van.pdf")) >= 3


def test_only_those_whose_papers_differ_are_named():
    issued = after_issuing(PLAN, None, trips_by_vehicle(PLAN), takes_back=True)

    def stale(day):
        return [(x.who, x.why) for x in stale_papers(day, issued)]

    def delayed(minutes):
        return replace(PLAN, trips=(replace(PLAN.trips[0], departs=480 + minutes), PLAN.trips[1]))

    assert stale(kept_up(PLAN, renamed(edited(DATA, Store, 2, name="Yew"), {"stores": {"Ash": "Yew"}}))) == []
    assert (stale(delayed(5)), stale(delayed(6))) == ([], [("Van 1 (Sari)", "other times")])
    assert stale(kept_up(PLAN, edited(DATA, Order, 4, amount_due=Decimal(1)))) == [
        ("Van 2 (Budi)", "other notes, addresses or cash")
    ]
    assert stale(given(DATA, PLAN, 2, None)[1]) == [("Van 2", "another driver")]
    moved = planned(DATA, ["Elm", ("Oak", 6, 1), ODD], [], [("Oak", 4, 2), "Ash"])
    assert [why for _, why in stale(moved)] == ["none yet", "no longer goes out, so take them back"]
    assert stale_papers(moved, after_issuing(moved, issued, [("Van", 3)], takes_back=True)) == []
    assert stale_papers(PLAN, after_issuing(PLAN, None, [("Van", 1)], takes_back=False)) == []


def test_what_looks_wrong_is_listed_until_it_is_accepted():
    assert concerns_of(PLAN, DATA) == []
    data = edited(edited(DATA, Product, 0, weight_kg=None), Order, 4, product=None)
    data = replace(data, settings=replace(data.settings, service_minutes=None))
    van = replace(PLAN.trips[1], ends=1200, stops=tuple(replace(x, leaves=x.starts) for x in PLAN.trips[1].stops))
    points = tuple(replace(x, y=90) if x.name == "Ash" else x for x in PLAN.points)
    day = replace(PLAN, trips=(PLAN.trips[0], van), points=points)
    found = concerns_of(day, data)
    wanted = "overloaded: Flour", "as nothing: Ash", "Ash (90 km)", "Van 2 (12 h)", "unload at 2 stores"
    assert all(words in each.text for words, each in zip(wanted, found, strict=True))
    accepted = Accepted().with_all(found)
    assert concerns_of(day, data, accepted) == []
    assert [x.keys for x in concerns_of(day, edited(data, Product, 1, weight_kg=None), accepted)] == [("weight_kg 2",)]
    meant = edited(edited(DATA, Product, 0, weight_kg=Decimal(0)), Vehicle, 0, max_hours=Decimal(13))
    meant = replace(meant, settings=replace(meant.settings, service_minutes=Decimal(0)))
    assert concerns_of(replace(day, points=PLAN.points), meant) == []


@pytest.mark.parametrize(
    ("times", "window"),
    [
        ({"at": 602}, (570, 635)),
        ({"at": 490}, (480, 520)),
        ({"at": 500, "starts": 600, "opens": 600, "closes": 615}, (600, 615)),
        ({"at": 600, "earliest": 580, "latest": 640, "closes": 620}, (550, 640)),
    ],
)
def test_an_arrival_window_keeps_to_the_departure_and_the_hours(times, window):
    assert arrival_window(trip(call := stop(**times)), call, 60) == window


def test_a_message_is_filled_in_once_and_its_links_carry_it_whole():
    template = "{contact} & co: {window}? {orders}, {cash} #{driver}"
    data = replace(DATA, settings=replace(DATA.settings, store_message=template, calling_code=44))
    elm, oak, _, odd = messages_for(PLAN, data)
    assert elm.text == "Ann & co: 08:00–08:50? F-1, F-2, €50.50 #Sari"
    assert oak.text == "Oak & co: 08:00–08:50 and 08:20–09:20? F-3, €100.00 #Budi, Sari"
    assert odd.text.startswith(ODD) and odd.whatsapp_link.startswith("https://wa.me/?text=")
    chat, mail = urlsplit(elm.whatsapp_link), urlsplit(elm.mail_link)
    assert (chat.path, parse_qs(chat.query)) == ("/442079460018", {"text": [elm.text]})
    assert (mail.path, parse_qs(mail.query)["body"]) == ("ann@example.com", [elm.text])
    assert links.mail("a@b.co?bcc=x", "", "") == "mailto:a@b.co%3Fbcc%3Dx?subject=&body="
    assert "cannot fill in {time}" in replace(data.settings, store_message="At {time}").faults()[0].message


@pytest.mark.parametrize(
    ("phone", "code", "number"),
    [
        ("0812-3456-7890", 62, "6281234567890"),
        ("81234567890", 62, "6281234567890"),
        ("6281234567890", 62, "6281234567890"),
        ("0812-3456-7890 / 021 555 1234", 62, "6281234567890"),
        ("Tel. +44 (0)20 7946 0018", None, "442079460018"),
        ("0044 20 7946 0018", 62, "442079460018"),
        ("06 6988 4857", 39, "390669884857"),
        ("0812-3456-7890", None, ""),
        ("555", 62, ""),
    ],
)
def test_a_number_is_made_international_only_if_that_is_certain(phone, code, number):
    assert links.international(phone, code) == number


def test_the_command_writes_papers_and_then_only_the_outdated(kunang, tmp_path):
    shop, out, again = Shop(kunang, tmp_path), tmp_path / "out", tmp_path / "again.pdf"
    orders = "date,store,product,quantity,number,note\n2097-01-11,001,P1,40,A,\n2097-01-11,002,P1,40,B,"
    shop.take(**TABLES, orders=orders, drivers="name\nSari", driver_days="date,vehicle,driver\n2097-01-11,Van 2,Sari")
    result = shop.plan("--save", "--papers", out, "--messages", tmp_path / "m.xlsx", date=DAY)
    assert set(result["papers"]) == set(map(str, out.iterdir())) and len(result["papers"]) == 4
    assert "No time is allowed to unload" in shop.said and load_workbook(tmp_path / "m.xlsx").active.max_row == 3
    shop.plan("--saved", "--outdated", again, date=DAY)
    assert not again.exists()
    shop.edit(Order, [x["stops"][0]["store"] for x in result["trips"]].index("Elm Grocer") ^ 1, note="Ring")
    for flags, whose in ((("--outdated", again), ["Van 2 (Sari)"]), ((), [])):
        assert [x["who"] for x in shop.plan("--saved", *flags, date=DAY)["outdated_papers"]] == whose
    assert "Ring" in pages(again)[0] and "Van 1" not in "".join(pages(again))
    shop.run("close", shop.path, "--date", DAY)
    shop.edit(Driver, name="Sarita")
    assert shop.plan("--saved", "--papers", out, date=DAY)["papers"] == result["papers"]


def test_the_command_writes_the_papers_of_several_days_and_refuses_a_file_for_a_folder(kunang, tmp_path):
    orders = "date,store,product\n2097-01-11,001,P1\n2097-01-12,002,P1"
    shop, out = Shop(kunang, tmp_path), tmp_path / "out"
    source = shop.files(**TABLES, orders=orders)
    write_papers(replace(PLAN, date=DAY.replace(day=13)), out)
    result = json.loads(
        shop.run("plan", source, "--date", DAY, "--days", 3, "--seconds", 0.1, "--json", "--papers", out)
    )
    assert sorted(x.name for x in out.glob("*.pdf")) == ["2097-01-11 Van.pdf", "2097-01-12 Van.pdf"]
    shop.run("plan", source, "--date", DAY, "--papers", result["papers"][0], status=2)
    assert "cannot be made a folder" in shop.said


def test_the_reports_of_a_day_with_a_breakdown_settle_every_order(kunang, tmp_path):
    shop = Shop(kunang, tmp_path)
    orders = "date,store,product,quantity,number,amount_due\n2097-01-11,001,P1,4,A,10\n2097-01-11,002,P1,4,B,20"
    shop.take(**TABLES, orders=orders)

    def saved(*flags):
        result = shop.plan("--save", "--papers", tmp_path / "out", *flags, date=DAY)
        with Project.open(shop.path) as project:
            data = project.snapshot()
            return result, data, kept_up(project.result(PLAN_KIND, str(DAY), Plan), data)

    _, _, first = saved()
    made, rest = (each.store for each in first.stops)
    result, data, second = saved("--now", "08:20", "--broke-down", "Van", "--made", made)
    assert [x["why"] for x in result["outdated_papers"]] == ["other stops or goods", "none yet"]
    found = outcomes(report(first, 1, "d5", "o") + report(second, 2, "d7"), data, second)
    assert {name[3:-1]: x[1::2] for name, x in found.items()} == {made: ("delivered", 5), rest: ("delivered", 7)}
