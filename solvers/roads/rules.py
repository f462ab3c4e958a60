"""The vehicle profile: access, speed and turn rules from OpenStreetMap's tags, in km/h, seconds, metres and tonnes.

Conditions of time, date and weather are not followed.
"""

import re
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from solvers.roads import measures
from solvers.roads.basics import Size

Tags = Mapping[str, str]

CLOSED, LOCAL, OPEN = 0, 1, 2  # a local road is for reaching a place on it, and not for driving through
HEAVY_ABOVE_T = 3.5

# The usual speed in km/h where no limit is mapped, and the most where one is.
SPEEDS = {
    "motorway": (95, 110),
    "motorway_link": (55, 70),
    "trunk": (80, 100),
    "trunk_link": (45, 60),
    "primary": (60, 90),
    "primary_link": (45, 60),
    "secondary": (55, 80),
    "secondary_link": (40, 50),
    "tertiary": (45, 70),
    "tertiary_link": (35, 45),
    "unclassified": (40, 60),
    "residential": (32, 45),
    "road": (25, 40),
    "service": (20, 30),
    "living_street": (10, 20),
}
# Closed, unless a tag opens them to motor vehicles.
BYWAYS = frozenset({"track", "pedestrian", "footway", "path", "cycleway", "bridleway", "busway"})
MOTOR_KEYS = ("hgv", "goods", "motorcar", "motor_vehicle", "vehicle")

_BYWAY_SPEEDS = (10, 20)
_HEAVY_KMH = 85
_FERRY_KMH = 20
_ROUGH_KMH = {
    **dict.fromkeys(("unpaved", "compacted", "gravel", "fine_gravel", "cobblestone", "sett", "pebblestone"), 30),
    **dict.fromkeys(("dirt", "earth", "ground", "grass", "sand", "mud"), 15),
}
_ACCESS = {
    **dict.fromkeys(("yes", "designated", "permissive", "official", "unknown"), OPEN),
    **dict.fromkeys(("destination", "delivery", "customers", "private", "permit", "residents", "discouraged"), LOCAL),
    **dict.fromkeys(("no", "agricultural", "forestry", "emergency", "military", "psv", "bus"), CLOSED),
}
# Seconds lost at the barriers that can be passed. Any other stops a vehicle, unless a tag lets it through.
_BARRIER_DELAYS = {
    **dict.fromkeys(("no", "entrance", "cattle_grid", "height_restrictor", "arch", "sally_port", "kerb"), 0),
    **dict.fromkeys(("gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "toll_booth"), 20),
    "border_control": 120,
}
_SIGNAL_DELAY = 3
# Heights that the map says are low without giving them. A bar across a road is meant to admit cars alone.
_BELOW_DEFAULT_M, _RESTRICTOR_M = 3.0, 2.0
_KEYS = re.compile(
    r"(access|vehicle|motor_vehicle|motorcar|goods|hgv|oneway|restriction)(:.*)?"
    r"|max(speed|height|width|weight|weightrating)(:.*)?"
    r"|highway|route|duration|junction|service|surface|smoothness|tracktype|tunnel|barrier|locked|except"
)


class Passage(NamedTuple):
    """A road in one direction."""

    access: int
    kmh: float


def bears_on_driving(key: str) -> bool:
    """Whether the profile reads tags with this key. Others need not be kept."""
    return bool(_KEYS.fullmatch(key))


def is_ferry(tags: Tags) -> bool:
    return tags.get("route") in ("ferry", "shuttle_train")


def has_kerb(tags: Tags) -> bool:
    """Whether a vehicle could stop on this road to deliver."""
    return not (is_ferry(tags) or tags.get("highway", "").startswith("motorway") or tags.get("tunnel") == "yes")


def passage(tags: Tags, size: Size, direction: str) -> Passage:
    """How the vehicle may use a way "forward" or "backward"."""
    if tags.get("smoothness") == "impassable" or direction in _forbidden_directions(tags, size):
        return Passage(CLOSED, 1)
    highway = tags.get("highway", "")
    if is_ferry(tags):
        # A ferry that names no vehicle may be for people on foot. A shuttle train is there to carry vehicles.
        is_train = tags["route"] == "shuttle_train"
        access = _access(tags, size, direction, OPEN if is_train else CLOSED, general=is_train)
    elif highway == "track":
        access = min(_access(tags, size, direction, LOCAL if tags.get("tracktype") == "grade1" else CLOSED), LOCAL)
    elif highway in BYWAYS:
        meant = highway == "pedestrian" and tags.get("access") in ("delivery", "destination")
        access = min(_access(tags, size, direction, LOCAL if meant else CLOSED, general=False), LOCAL)
    else:
        access = _access(tags, size, direction, CLOSED if tags.get("service") == "emergency_access" else OPEN)
    return Passage(min(access, _clearance(tags, size, direction)), _speed(tags, size, direction))


def crossing(tags: Tags, size: Size) -> tuple[int, float]:
    """The access through a node, and the seconds that it costs."""
    barrier = tags.get("barrier", "no")
    passable = barrier in _BARRIER_DELAYS and tags.get("locked") != "yes"
    # On a bollard, access=private or permissive is about those on foot, and does not take the bollard away.
    access = _access(tags, size, "", OPEN if passable else CLOSED, general=passable or tags.get("access") == "yes")
    delay = _BARRIER_DELAYS.get(barrier, 20) + _SIGNAL_DELAY * (tags.get("highway") == "traffic_signals")
    if barrier == "height_restrictor" and tags.get("maxheight", "below_default") == "below_default":
        tags = {**tags, "maxheight": tags.get("maxheight:physical", str(_RESTRICTOR_M))}
    return min(access, _clearance(tags, size, "")), delay


def restriction(tags: Tags, size: Size) -> str:
    """What a turn restriction is to this vehicle: "no", "only" or blank."""
    modes = _modes(size)
    if not {*modes, "delivery"}.isdisjoint(part.strip() for part in tags.get("except", "").split(";")):
        return ""
    for key in (*(f"restriction:{mode}" for mode in modes), "restriction"):
        if value := _by_size(tags, key, size):
            kind = value.partition("_")[0]
            return kind if kind in ("no", "only") and not value.endswith("_on_red") else ""  # it may turn on green
    return ""


def _modes(size: Size) -> tuple[str, ...]:
    """The kinds of vehicle that this is, the most particular first."""
    return ("hgv" if size.weight_t > HEAVY_ABOVE_T else "goods", *MOTOR_KEYS[2:])


def _conditions(tags: Tags, key: str) -> Iterator[tuple[str, str]]:
    for value, bracketed, bare in re.findall(
        r"([^;@]+)@\s*(?:\(([^)]*)\)|([^;]*))", tags.get(f"{key}:conditional", "")
    ):
        yield value.strip(), (bracketed or bare).strip()


def _by_size(tags: Tags, key: str, size: Size) -> str | None:
    """A tag's value, or that of its last condition which is about size alone and is met."""
    value = tags.get(key)
    for other, condition in _conditions(tags, key):
        if found := re.fullmatch(r"(weight|weightrating|height|width)\s*([<>])(=?)\s*(.+)", condition):
            own = {"height": size.height_m, "width": size.width_m}.get(found[1], size.weight_t)
            limit = (measures.tonnes if found[1].startswith("weight") else measures.metres)(found[4])
            if limit and (bool(found[3]) if own == limit else (own > limit) == (found[2] == ">")):
                value = other
    return value


def _access(tags: Tags, size: Size, direction: str, default: int, general: bool = True) -> int:
    """The most particular tag decides. A closed road that admits deliveries at some hours counts as local."""
    modes = [key for mode in _modes(size) for key in (mode, f"access:{mode}")] + ["access"] * general
    excepted = False
    for key in (key for mode in modes for key in (f"{mode}:{direction}", mode)):
        excepted |= any(
            _ACCESS.get(value) and _admits_deliveries(value, when) for value, when in _conditions(tags, key)
        )
        values = [
            _ACCESS[word] for part in (_by_size(tags, key, size) or "").split(";") if (word := part.strip()) in _ACCESS
        ]
        if values:
            default = max(values)
            break
    return max(default, LOCAL) if excepted else default


def _admits_deliveries(value: str, condition: str) -> bool:
    if re.search("weight|height|length|width", condition):
        return False
    return bool(re.search("delivery|destination", value + condition) or re.search(r"\d:\d\d", condition))


def _clearance(tags: Tags, size: Size, direction: str) -> int:
    limits: tuple[tuple[str, float, Callable[[str], float | None]], ...] = (
        ("maxheight", size.height_m, _height),
        ("maxheight:physical", size.height_m, _height),
        ("maxwidth", size.width_m, measures.metres),
        ("maxwidth:physical", size.width_m, measures.metres),
        ("maxweight", size.weight_t, measures.tonnes),
        ("maxweightrating", size.weight_t, measures.tonnes),
    )
    access = OPEN
    for name, own, read in limits:
        key = _most_particular(tags, name, size, direction)
        if own and key in tags and own > (read(tags[key]) or own) + 1e-9:
            waived = [value for value, when in _conditions(tags, key) if re.search("delivery|destination", when)]
            waived += [tags[other] for other in (f"{key}:delivery", f"{key}:destination") if other in tags]
            access = min(access, LOCAL if any(own <= (read(value) or own) for value in waived) else CLOSED)
    return access


def _height(text: str) -> float | None:
    return _BELOW_DEFAULT_M if text == "below_default" else measures.metres(text)


def _most_particular(tags: Tags, name: str, size: Size, direction: str) -> str:
    mode = _modes(size)[0]
    keys = (f"{name}:{mode}:{direction}", f"{name}:{mode}", f"{name}:{direction}")
    return next((key for key in keys if key in tags), name)


def _forbidden_directions(tags: Tags, size: Size) -> tuple[str, ...]:
    implied = tags.get("junction") in ("roundabout", "circular") or tags.get("highway") == "motorway"
    keys = (*(f"oneway:{mode}" for mode in _modes(size)), "oneway")
    value = next((tags[key] for key in keys if key in tags), "yes" if implied else "no")
    if value == "reversible":  # its direction depends on the hour
        return "forward", "backward"
    return ("backward",) if value in ("yes", "true", "1") else ("forward",) if value in ("-1", "reverse") else ()


def _speed(tags: Tags, size: Size, direction: str) -> float:
    if is_ferry(tags):
        return _FERRY_KMH
    usual, most = SPEEDS.get(tags.get("highway", ""), _BYWAY_SPEEDS)
    limit = measures.kmh(_by_size(tags, _most_particular(tags, "maxspeed", size, direction), size) or "")
    speed = min(limit, most) if limit else usual
    heavy = _HEAVY_KMH if size.weight_t > HEAVY_ABOVE_T else speed
    return max(min(speed, heavy, _ROUGH_KMH.get(tags.get("surface", ""), speed)), 1)
