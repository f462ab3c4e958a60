"""Schema matching by name: which column and unit a heading means.

Names are normalised and looked up among the synonyms of ``vocabulary``, then of ``export_words``, and last matched
by their ``concepts``. Throughout, ``kind`` is the table's record class.
"""

import re
from collections.abc import Iterator

from app.exchange.detection.file_columns import (
    ADDRESS_PARTS,
    PRODUCT_CODE,
    UNIT_VOLUME,
    UNIT_WEIGHT,
    WEIGHED,
    file_columns,
)
from app.exchange.detection.heading_lists import (
    BY_CONCEPTS,
    LOOSE,
    PREFERRED,
    REMOTE,
    Meaning,
    cached,
    own_headings,
    remote_headings,
    stems_of,
    table_words,
)
from app.exchange.parsing import cell_words, concepts, export_words, price_terms, vocabulary
from app.exchange.parsing.units import unit_in
from app.exchange.parsing.words import any_unit_words, gist, is_currency, listed, tokens, unit_words
from app.records.columns import NUMERIC, UNSEEN, Column, Kind
from app.records.dated.orders import Order, StandingOrder
from app.records.delivery import Depot, Store
from app.records.purchasing import PriceBreak, Quote
from app.records.record import Record, columns_of

_LONGEST_HEADING = 120
_OF_ADDRESS = ("address", "latitude", "longitude", "position", *(part.attribute for part in ADDRESS_PARTS))
_OF_ADDRESSEE = (*_OF_ADDRESS, "name", "store", "first_name", "last_name", "contact", "phone", "email")
_OF_LINE = ("product", "product_code", "quantity", "quantity_kg", "unit", "status")
_BESIDE_A_DATE = "order, la, by, time, estimated, estimada, and, y, hora, dan, jam, waktu, rencana"
_OF_ONE = re.compile(r"(?i)(.+?) ?(?:/|\bper\b|\bpor\b|\bx\b) ?([^\W\d]+)\.? ?(?:\((.+)\))?")
_LETTER = re.compile(r"[^\W\d]")
_BRACKETED = re.compile(r"(.+?)[(\[](.*)[)\]][\s*:]*", re.DOTALL)


@cached
def meaning_of(heading: str, kind: type[Record]) -> Meaning | None:
    """The column of a table that a heading means, if any."""
    if len(heading) > _LONGEST_HEADING or not _LETTER.search(heading):
        return None
    words = tokens(heading.replace("#", " no ").replace("°", "o ") if kind is Order else heading)
    found = (_of_one(heading) if kind in (Order, StandingOrder) else None) or _matched(heading, words, kind)
    if found and found.column.group == UNSEEN and heading != found.column.header:
        return None
    if kind is Order and (rank := _delivery_rank(words)) is not None:
        return Meaning(columns_of(Order)[0], rank, is_inferred=not found or found.is_inferred)
    if kind in (Store, Depot, Order) and "".join(words) not in own_headings(kind):
        found = _of_addressee(words, kind) or found
    return found or (_of_line(words, kind) or _of_load(words, kind) if kind in (Order, StandingOrder) else None)


def is_billing(heading: str) -> bool:
    """Whether a heading is of the address that invoices go to."""
    return any(_without(tokens(heading), export_words.BILLING_WORDS))


def is_code(heading: str) -> bool:
    """Whether a heading speaks of a code, and not of a name."""
    words = tokens(heading.replace("#", " no "))
    return not {*listed(vocabulary.CODE_WORDS), "sku", "account"}.isdisjoint(words) and "name" not in words


def is_counting(heading: str) -> bool:
    """Whether a heading, such as "No.", may as well stand over a count of the rows."""
    return heading == "#" or gist(heading) in listed(export_words.COUNTER_WORDS)


def is_of_delivery(heading: str) -> bool:
    """Whether a heading speaks of delivering, and not of ordering."""
    return not set(tokens(heading)).isdisjoint(listed(f"{export_words.DELIVERY_WORDS},{export_words.WANTED_WORDS}"))


def _delivery_rank(words: list[str]) -> int | None:
    dates, deliveries = listed(export_words.DATE_WORDS), listed(export_words.DELIVERY_WORDS)
    others = [word for word in words if word not in (*dates, *deliveries, *listed(_BESIDE_A_DATE))]
    ranks = [deliveries.index(word) for word in words if word in deliveries]
    return PREFERRED + 10 * min(ranks) + len(words) if ranks and not others and set(words) & {*dates} else None


def _without(words: list[str], affixes: str) -> Iterator[list[str]]:
    """What is left of a heading without one of these at its start or its end, the longest first."""
    for size in range(len(words) - 1, 0, -1):
        if "".join(words[:size]) in listed(affixes):
            yield words[size:]
        if "".join(words[-size:]) in listed(affixes):
            yield words[:-size]


def _of_addressee(words: list[str], kind: type[Record]) -> Meaning | None:
    """ "Shipping City" and "Name (Billing)" mean the plain columns, and the first beats the second."""
    for affixes in (export_words.SHIPPING_WORDS, export_words.BILLING_WORDS):
        for rest in _without(words, affixes):
            is_postcode = words in (["shipping", "code"], ["billing", "code"])  # as Zoho has it
            rest = ["postcode"] if is_postcode else ["customer"] if rest in (["name"], ["nama"], ["nombre"]) else rest
            found = _look_up(rest, kind)
            if found and found.column.attribute in _OF_ADDRESSEE and not is_code(" ".join(rest[:1])):
                rank = (
                    500 if not found.is_inferred and found.column.attribute in ("name", "store") else found.rank % 500
                )
                if affixes is export_words.BILLING_WORDS:
                    rank += 3 * REMOTE
                elif found.column.attribute in _OF_ADDRESS:
                    rank += PREFERRED * (len(words) - len(rest))
                else:
                    rank += 2 * REMOTE
                return Meaning(found.column, rank, is_inferred=True)
    return None


def _of_line(words: list[str], kind: type[Record]) -> Meaning | None:
    """ "Lineitem name" and "Order Lines/Product/Name" are the product."""
    for rest in _without(words, export_words.LINE_WORDS):
        found = _look_up(rest, kind) or _look_up(["product", *rest], kind) or _of_line(rest, kind)
        if found and found.column.attribute in _OF_LINE:
            column = PRODUCT_CODE if found.column.attribute == "product" and is_code(rest[-1]) else found.column
            return Meaning(column, REMOTE + found.rank % REMOTE // 100, found.unit, is_inferred=True)
    return None


def _of_load(words: list[str], kind: type[Record]) -> Meaning | None:
    """ "Kilos" and "Collect (kg)" name no quantity, but their unit does."""
    for column in (each for each in file_columns(kind) if each.attribute in ("weight_kg", "volume_m3", "returned_kg")):
        if len("".join(words)) > 1 and (unit := unit_in(words[-1], column)) is not None:
            said = concepts.concepts_of([*words[:-1], "volume" if column.unit == "m³" else "weight"])
            if said and concepts.matches(said, kind.table, column.attribute):
                return Meaning(column, BY_CONCEPTS, unit, is_inferred=True)
    return None


def _of_one(heading: str) -> Meaning | None:
    """ "Berat/koli" and "Kg por bulto" are the load of one, and not of the line."""
    parts = _OF_ONE.fullmatch(heading.replace("_", " "))
    if not parts or gist(parts[2]) not in listed(cell_words.PACK_WORDS):
        return None
    load = meaning_of(f"{parts[1]} ({parts[3]})" if parts[3] else parts[1], Order)
    column = load and {"weight_kg": UNIT_WEIGHT, "volume_m3": UNIT_VOLUME}.get(load.column.attribute)
    return load._replace(column=column, rank=REMOTE, is_inferred=True) if load and column else None


def _matched(heading: str, words: list[str], kind: type[Record]) -> Meaning | None:
    if found := _look_up(words, kind):
        return found
    if "".join(words) in ("tonnage", "tonase", "tonelaje") and (found := _in_unit(["weight"], "tonnes", kind)):
        return found._replace(rank=REMOTE, is_inferred=True)
    if kind in (Quote, PriceBreak) and (rest := price_terms.in_heading(heading).rest) != heading.strip():
        found = _look_up(tokens(rest), kind)  # its currency and its basis are read with the cells
        if found and found.column.attribute == "unit_price":
            return found._replace(rank=found.rank + LOOSE)
    if bracketed := _BRACKETED.fullmatch(heading):
        if found := _in_unit(tokens(bracketed[1]), bracketed[2], kind):
            return found
        found = meaning_of(bracketed[1], kind)
        return found and _with_remark(found, bracketed[2], kind)
    for cut in range(len(words) - 1, -1, -1):
        rest = " ".join(words[cut:])
        if (cut or len(rest) > 3) and (found := _in_unit(words[:cut], rest, kind)):
            return found
        if not (found := _look_up(words[:cut], kind)) or found.column.kind not in (*NUMERIC, Kind.CLOCK):
            continue
        if found.column.kind is Kind.CLOCK and unit_in(rest, found.column) is None:
            continue
        if words[cut] == "per" or gist(rest) in any_unit_words() or is_currency(words[cut]):
            return _with_remark(found, rest, kind)
    return None


def by_weight(column: Column, kind: type[Record]) -> Column | None:
    """The column that takes the figures of one that counts things, where they are given as weights."""
    wanted = {"quantity": WEIGHED.attribute, "truck_capacity": "truck_capacity_kg"}.get(column.attribute)
    return next((each for each in file_columns(kind) if each.attribute == wanted), None)


def wrong_unit(meaning: Meaning) -> str:
    """Why a heading with an ``other_unit`` is refused."""
    return f'"{meaning.other_unit}" is not a unit that can be converted. Give this as "{meaning.column.title}".'


def is_vague(heading: str) -> bool:
    """Whether a heading speaks of a load, as "Capacity" does, but not of what that is measured in."""
    return gist(heading) in listed(f"{vocabulary.CAPACITY_WORDS},{vocabulary.DEMAND_WORDS}")


def _in_unit(words: list[str], remark: str, kind: type[Record]) -> Meaning | None:
    """The column that these words may mean, and that can be measured in what the remark says."""
    for stem in ("".join(words), "".join(word for word in words if word not in table_words(kind))):
        for column, stems in stems_of(kind):
            if stem in stems and (column.unit or column.kind is Kind.CLOCK) and gist(remark):
                unit = unit_in(remark, column)
                # "Cost (EUR)" is no cost per km: a word that needs its unit is not served by a currency.
                if unit or (unit == "" and (stem in own_headings(kind) or gist(remark) in unit_words(column.unit))):
                    return Meaning(column, LOOSE + stems.index(stem), unit or "")
    return None


def _with_remark(found: Meaning, remark: str, kind: type[Record]) -> Meaning:
    column, said = found.column, gist(remark)
    found = found._replace(rank=found.rank + (LOOSE if found.rank >= 0 else 1))
    if said and (weight := by_weight(column, kind)) and (unit := unit_in(remark, weight)) is not None:
        return found._replace(column=weight, unit=unit)
    if (unit := unit_in(remark, column)) is not None:
        return found._replace(unit=unit or found.unit)
    if column.attribute == "units":
        agrees = said not in any_unit_words()
    else:
        is_measured = column.kind in NUMERIC and (bool(column.unit) or column.kind is Kind.MONEY)
        agrees = not is_measured or said in ("optional", "required")
    return found if agrees else found._replace(other_unit=remark.strip())


def _look_up(words: list[str], kind: type[Record]) -> Meaning | None:
    known = own_headings(kind)
    if found := known.get("".join(words)):
        return found
    bare = "".join(word for word in words if word not in table_words(kind))
    if found := known.get(bare):
        return found._replace(rank=found.rank + LOOSE)
    if found := remote_headings(kind).get("".join(words)):
        return found
    if found := remote_headings(kind).get(bare):
        return found._replace(rank=found.rank + LOOSE)
    if not (said := concepts.concepts_of(words)):
        return None
    column = next((each for each in file_columns(kind) if concepts.matches(said, kind.table, each.attribute)), None)
    # In "Break, hours" the last word is a unit, which the caller reads.
    is_cut_short = column and column.unit and column.kind in NUMERIC and words[-1] in any_unit_words()
    return Meaning(column, BY_CONCEPTS, is_inferred=True) if column and not is_cut_short else None
