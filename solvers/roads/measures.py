"""Parses OpenStreetMap's measures to metres, tonnes, km/h and seconds. "none" or other such text gives None."""

import re

_NUMBER = r"(\d{1,9}(?:[.,]\d{1,9})?)"
_METRES = {"": 1.0, "m": 1.0, "cm": 0.01, "ft": 0.3048}
_TONNES = {"": 1.0, "t": 1.0, "kg": 0.001, "st": 0.907185, "lt": 1.016047, "lbs": 0.00045359, "lb": 0.00045359}
_KMH = {"": 1.0, "km/h": 1.0, "kmh": 1.0, "kph": 1.0, "mph": 1.609344, "knots": 1.852}
_ZONES_KMH = {"walk": 7, "living_street": 10, "urban": 50, "rural": 80, "nsl_single": 96, "nsl_dual": 112}


def metres(text: str) -> float | None:
    """A length in m, cm, or feet and inches. A bare number is in metres."""
    if imperial := re.fullmatch(r"""(\d{1,3})\s*(?:'|ft)\s*(?:(\d{1,2}(?:\.\d+)?)\s*(?:"|''|in)?)?""", text.strip()):
        return 0.3048 * int(imperial[1]) + 0.0254 * float(imperial[2] or 0)
    return _measure(text, _METRES)


def tonnes(text: str) -> float | None:
    """A weight in t, kg, pounds, or short or long tons. A bare number is in tonnes."""
    return _measure(text, _TONNES)


def kmh(text: str) -> float | None:
    """Also takes a country's code for a kind of road, as "DE:urban" or "DE:zone30"."""
    zone = text.partition(":")[2] or text
    return _ZONES_KMH.get(zone) or _measure(zone.removeprefix("zone").lstrip(":"), _KMH)


def seconds(text: str) -> float | None:
    """A duration as mm, hh:mm, hh:mm:ss or ISO 8601."""
    if re.fullmatch(r"\d{1,4}(:\d\d?){0,2}", text):
        parts = [int(part) for part in text.split(":")]
        return sum(part * unit for part, unit in zip(parts, (3600, 60, 1)[len(parts) == 1 :], strict=False)) or None
    if iso := re.fullmatch(r"P(?:(\d)D)?T?(?:(\d{1,3})H)?(?:(\d{1,4})M)?(?:(\d{1,5})S)?", text):
        return sum(int(part or 0) * unit for part, unit in zip(iso.groups(), (86400, 3600, 60, 1), strict=True)) or None
    return None


def _measure(text: str, units: dict[str, float]) -> float | None:
    """Of several values, the least."""
    found = (re.fullmatch(rf"{_NUMBER}\s*([a-z/]*)", part.strip().lower()) for part in text.split(";"))
    values = (float(each[1].replace(",", ".")) * units[each[2]] for each in found if each and each[2] in units)
    return min(filter(None, values), default=None)
