"""A price list as worksheets. Money is in the list's currency, and quantities are in units."""

from app.exchange.exporter.writer import Value, Worksheet
from app.records.results.prices import PriceList


def price_sheets(prices: PriceList) -> list[Worksheet]:
    """The worksheets Prices, Flows, Supply and Summary."""
    stores = [
        (s.store, s.price, s.retail_price, s.demand, s.margin, s.lane_cost, s.profit, s.note or None)
        for s in prices.stores
    ]
    flows = [(flow.supplier, flow.store, flow.quantity, flow.unit_cost, flow.cost) for flow in prices.flows]
    supplies = [(each.supplier, each.sent, each.capacity, each.note) for each in prices.supplies]
    summary: list[tuple[str, Value]] = [
        ("Currency", prices.currency),
        ("Profit", prices.profit),
        ("Profit of", "The wholesaler" if prices.for_wholesaler else "The stores"),
        ("Proof", prices.verdict),
        ("Profit lost by your prices", prices.profit_lost),
        ("Terms", prices.terms),
        *(("Warning", note) for note in prices.warnings),
    ]
    heads = ("Store", "Purchase price", "Retail price", "Demand", *prices.part_titles, "Profit", "Note")
    return [
        Worksheet("Prices", heads, stores),
        Worksheet("Flows", ("Supplier", "Store", "Quantity", "Unit cost", "Cost"), flows),
        Worksheet("Supply", ("Supplier", "Sends", "Capacity", "Note"), supplies),
        Worksheet("Summary", ("What", "Value"), [row for row in summary if row[1] is not None]),
    ]
