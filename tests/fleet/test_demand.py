import datetime as dt
from decimal import Decimal

import pytest

from app.planning.fleet.demand import demand_of
from app.sources import read_source

HEAD = "date,store,product,quantity,status,delivered_quantity,moved_from,number\n"
PRODUCTS = "name,weight_kg\nRice,10\nTea,1"


def demand(source, first=11, last=14):
    found = demand_of(read_source(source)[0], dt.date(2027, 1, first), dt.date(2027, 1, last))
    return sorted((date.day, x.store, x.quantity) for date, own in found.lines.items() for x in own)


def orders(*lines):
    return HEAD + "\n".join(line.replace("@", "2027-01-") for line in lines)


def test_closed_days_count_each_line_once_in_the_project_and_in_its_export(folder, kunang, tmp_path):
    lines = orders("@11,S0,Rice,10,delivered,4,,A1", "@11,S1,Rice,5,failed,,,", "@11,S2,Tea,3,cancelled,,,")
    standing = "store,product,quantity,until_date\nS3,Tea,2,2027-01-12"
    project, more = tmp_path / "shop.kunang", tmp_path / "standing_orders.csv"
    assert kunang("import", folder(products=PRODUCTS, orders=lines, standing_orders=standing), project)[0] == 0
    before = demand(project)
    assert before == [(11, "S0", 10), (11, "S1", 5), (11, "S3", 2), (12, "S3", 2)]
    for day in (11, 12):  # nothing went out, so everything moves on twice
        assert kunang("close", project, "--date", f"2027-01-{day}", "--to", f"2027-01-{day + 1}")[0] == 0
    more.write_text("store,product,quantity,until_date\nS4,Rice,7,2027-01-13\n")
    assert kunang("import", more, project)[0] == kunang("export", project, tmp_path / "export")[0] == 0
    for source in (project, tmp_path / "export"):
        assert demand(source) == [*before, (13, "S4", 7)]
        assert demand(source, first=12) == [(12, "S0", 6), (12, "S1", 5), (12, "S3", 2), (12, "S3", 2), (13, "S4", 7)]
        assert not demand_of(read_source(source)[0], *[dt.date(2027, 1, 11)] * 2).warnings


@pytest.mark.parametrize(
    ("lines", "expected"),
    [
        (["@12,S0,Rice,5,open,,@11,"], [(12, 5)]),
        (["@11,S0,Rice,5,delivered,,,", "@12,S0,Rice,5,open,,@11,"], [(11, 5), (12, 5)]),
        (["@11,S0,Rice,5,failed,,,", "@12,S0,Rice,3,open,,@11,", "@13,S0,Rice,5,open,,@11,"], [(11, 5), (12, 3)]),
        (["@11,S0,Rice,5,failed,,,", "@12,S0,Rice,5,open,,,"], [(11, 5), (12, 5)]),
        (["@11,S0,Rice,5,failed,,,", "@12,S0,Rice,8,open,,@11,"], [(11, 5), (12, 3)]),
        (["@11,S0,Rice,5,failed,,,", "@12,S0,Rice,2,delivered,,@11,"], [(11, 5)]),
        (["@11,S0,Rice,5,failed,,,", "@11,S0,Tea,1,open,,,", "@12,S0,Rice,2,open,,@11,"], [(11, 1), (11, 5), (12, 2)]),
        (["@11,S0,Rice,5,on_hold,,,", "@12,S0,Rice,5,cancelled,,,", "@13,S0,Rice,0,open,,,"], []),
    ],
    ids=["by hand", "beside a delivery", "both", "a new order", "raised", "lowered", "a running day", "not to go"],
)
def test_only_the_copies_that_closing_made_are_dropped(folder, lines, expected):
    assert demand(folder(products=PRODUCTS, orders=orders(*lines))) == [(d, "S0", Decimal(q)) for d, q in expected]


def test_tables_that_leave_it_open_whether_a_day_was_closed_get_a_warning(folder):
    tables = {"orders": orders("@11,S0,,1,delivered,,,"), "standing_orders": "store\nS1"}
    found = demand_of(read_source(folder(**tables))[0], dt.date(2027, 1, 11), dt.date(2027, 1, 12))
    assert [len(own) for own in found.lines.values()] == [2, 1]
    assert len(found.warnings) == 1 and found.warnings[0].endswith("went out on: Mon 11 Jan 2027.")
