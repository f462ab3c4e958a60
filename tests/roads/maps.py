"""Writes small OpenStreetMap files. Spots are metres east and north of a place in open sea."""

import numpy as np
import osmium
from osmium.osm import mutable

from app.records.positions import Projection
from solvers.roads.basics import Size
from solvers.roads.graph import permits_of
from solvers.roads.offline import OfflineRouter
from solvers.roads.reading import read_extract

ORIGIN = Projection(40.0, -30.0)
VAN, TRUCK = Size(), Size(3.8, 12, 2.5)


def position(spot):
    return ORIGIN.position(spot[0] / 1000, spot[1] / 1000)


def positions(*spots):
    return np.array([position(spot) for spot in spots])


def line(name, spot):
    """A place as a row of CSV."""
    return "{},{:.7f},{:.7f}\n".format(name, *position(spot))


def tags_of(text):
    """From "highway=primary|name=High Street"."""
    return dict(pair.split("=", 1) for pair in text.split("|") if pair)


class Map:
    """Ways that share a spot share a node."""

    def __init__(self):
        self.nodes, self.node_tags, self.ways, self.relations = {}, {}, [], []

    def node(self, spot, tags=""):
        if tags:
            self.node_tags[spot] = tags_of(tags)
        return self.nodes.setdefault(spot, len(self.nodes) + 1)

    def way(self, tags, *spots):
        self.ways.append(([self.node(spot) for spot in spots], tags_of(tags)))
        return len(self.ways)

    def road(self, *spots, tags=""):
        return self.way(tags if "route=" in tags else f"highway=residential|{tags}", *spots)

    def restrict(self, tags, origin, via, destination):
        """``via`` is a spot, or a list of ways."""
        middle = [("w", way, "via") for way in via] if isinstance(via, list) else [("n", self.node(via), "via")]
        members = [("w", origin, "from"), *middle, ("w", destination, "to")]
        self.relations.append((members, tags_of(f"type=restriction|{tags}")))

    def write(self, path, without=()):
        with osmium.SimpleWriter(str(path), overwrite=True) as writer:
            for spot, number in self.nodes.items():
                if spot not in without:
                    tags = self.node_tags.get(spot, {})
                    writer.add_node(mutable.Node(id=number, location=position(spot)[::-1], tags=tags))
            for number, (nodes, tags) in enumerate(self.ways, 1):
                writer.add_way(mutable.Way(id=number, nodes=nodes, tags=tags))
            for number, (members, tags) in enumerate(self.relations, 1):
                writer.add_relation(mutable.Relation(id=number, members=members, tags=tags))
        return path

    def extract(self, folder, without=()):
        return read_extract(self.write(folder / "map.osm.pbf", without))

    def router(self, folder, size=VAN, without=()):
        extract = self.extract(folder, without)
        return OfflineRouter(extract, permits_of(extract, size))


def village():
    """A ring road with a low bridge across it, a lake, two towns with a Mill Lane each, and some houses."""
    drawn = Map()
    drawn.road((0, 0), (500, 0), (1000, 0), tags="name=Harbour Street|highway=primary")
    drawn.road((1000, 0), (1000, 1000), tags="name=Bridge Road|maxheight=3")
    drawn.road((1000, 0), (2000, 0), (2000, 1000), (1000, 1000), tags="name=Long Way")
    drawn.road((1000, 1000), (0, 1000), tags="name=Mühlstraße")
    drawn.road((0, 1000), (0, 0), tags="name=Mill Lane")
    drawn.road((2000, 0), (9000, 0), tags="ref=B 7")
    drawn.road((9000, 0), (9000, 600), tags="name=Mill Lane")
    drawn.way("natural=water", (200, 200), (800, 200), (800, 800), (200, 800), (200, 200))
    drawn.node((1500, 500), "place=village|name=Westwick")
    drawn.node((9100, 300), "place=village|name=Eastby")
    drawn.node((100, -20), "addr:street=Harbour Street|addr:housenumber=1")
    drawn.node((900, -20), "addr:street=Harbour Street|addr:housenumber=9|shop=bakery|name=Golden Crust")
    drawn.node((900, 1020), "addr:street=Mühlstraße|addr:housenumber=12a|addr:postcode=4711")
    drawn.node((-20, 500), "addr:street=Mill Lane|addr:housenumber=5")
    drawn.node((9020, 500), "addr:street=Mill Lane|addr:housenumber=5")
    corners = [(2020, 480), (2060, 480), (2060, 520), (2020, 520), (2020, 480)]
    drawn.way("building=yes|addr:street=Long Way|addr:housenumber=30", *corners)
    return drawn
