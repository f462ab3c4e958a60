"""The Map tab: geocoding of depots and stores, or placing them by click or by pasted latitude and longitude."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from functools import partial
from typing import TYPE_CHECKING, Any

from app.planning.roads.road_source import pulse_of
from app.records import display
from app.records.delivery import Depot, Place, Store
from app.records.positions import Position, pasted_position
from app.ui.core.context import AppContext
from app.ui.core.jobs import Handle, as_refusal
from app.ui.map.pins import Pin, PinMap
from app.ui.screens.roads.access import RoadAccess
from app.ui.screens.roads.chooser import RoadsChooser
from app.ui.widgets.basics import Banner, button, column, framed, label, row
from app.ui.widgets.inputs import SearchInput
from app.ui.widgets.panel import Panel
from app.ui.widgets.tables import Heading, Table, WrappedTable

if TYPE_CHECKING:
    from solvers.roads.extract import Extract
    from solvers.roads.gazetteer import Match

_STREETS, _SEARCH, _FIND_ALL = "load the streets for the places", "search for an address", "find all positions"
_SIDE_WIDTH = 384


class PlacesMap(Panel):
    """The places, their candidate matches and a ``PinMap``. Finding all saves only the matches that are sure."""

    def __init__(self, context: AppContext) -> None:
        super().__init__(context)
        self._places: list[Place] = []
        self._name: str | None = None  # of the chosen place
        self._looked_up: dict[Place, list[Match]] = {}  # those for which no sure match was found
        self._matches: Sequence[Match] = ()
        self._access: RoadAccess | None = None  # whose streets are shown

        self.chooser, self.map = RoadsChooser(context), PinMap()
        self.trouble = Banner("warning")
        self.list, self.matches = Table("Places"), WrappedTable("Matches")
        self.find_all_button = button("Find all", self._find_all, icon="mdi6.map-search-outline", role="primary")
        self.search = SearchInput("Address, name or coordinates")
        self.advice = label(role="hint", wrap=True)
        self.use_button = button("Use this one", self._use_match, role="primary")
        self.clear_button = button("Remove position", lambda: self._place(None))
        actions = row(self.use_button, self.clear_button)
        self._side = side = column(self.find_all_button, self.list, self.search, self.matches, self.advice, actions)
        side.setStretchFactor(self.list, 4)
        side.setStretchFactor(self.matches, 3)
        frame = framed(side)
        frame.setFixedWidth(_SIDE_WIDTH)
        layout = column(self.chooser, self.trouble, row(frame, self.map, spacing=14))
        layout.setStretch(2, 1)
        self.setLayout(layout)

        self.list.picked.connect(self._picked)
        self.list.activated.connect(self._search)
        self.search.returnPressed.connect(self._search)
        self.matches.picked.connect(self._match_picked)
        self.matches.activated.connect(self._use_match)
        self.map.pin_picked.connect(self._turn_to)
        self.map.offer_picked.connect(self.matches.selectRow)
        self.map.placed.connect(self._place)

    @property
    def chosen(self) -> Place | None:
        return next((place for place in self._places if place.name == self._name), None)

    def take_focus(self) -> None:
        self.list.setFocus()

    def refresh(self) -> None:
        self._load_streets()
        places: list[Place] = [*self.data[Depot], *self.data[Store]]
        if places != self._places or not places:
            self._places = places
            pins = (Pin(place.name, at, isinstance(place, Depot)) for place in places if (at := _position(place)))
            self.map.show_pins(list(pins))
            self.map.show_grid(
                [Pin(place.name, at, isinstance(place, Depot)) for place in places if (at := _on_grid(place))]
            )
            self._fill_list()
        if self.chosen is None:
            first = next(iter(self._unplaced() or places), None)
            self._turn_to(first.name if first else None)
        self._show_state()

    def _load_streets(self) -> None:
        access = RoadAccess.of(self.document)
        is_new, self._access = access != self._access, access
        if is_new:
            self._looked_up.clear()
            self._show_streets(None)
        if access.has_extract and (is_new or not self.context.jobs.is_running(_STREETS)):
            self._start(_STREETS, access.extract, self._show_streets)
        elif is_new:
            self.context.jobs.abandon(_STREETS)

    def _show_streets(self, extract: "Extract | None") -> None:
        self.trouble.say("")
        if extract is not self.map.streets.extract:
            self.map.show_streets(extract)
            self.map.show_all()
            self.list.viewport().update()
        self._show_state()

    def _start(self, name: str, work: Callable[[Handle], Any], on_done: Callable[[Any], None]) -> None:
        self.context.jobs.start(name, work, on_done, on_progress=self._progress, on_error=self._failed)

    def _progress(self, doing: str) -> None:
        self.advice.setText(f"{doing}…")

    def _failed(self, error: Exception) -> None:
        self._show_state()
        self.trouble.say(str(as_refusal(error)))

    def _unplaced(self) -> list[Place]:
        return [place for place in self._places if place.latitude is None]

    def _fill_list(self) -> None:
        scrolled = self.list.verticalScrollBar().value()
        headings: list[Heading[Place]] = [
            Heading("Place", lambda place: place.name, tip=lambda place: place.address or place.name),
            Heading("Position", self._status, tone=lambda place: "muted" if self._is_settled(place) else "warning"),
        ]
        self.list.fill(headings, self._places)
        self.list.verticalScrollBar().setValue(scrolled)
        self.list.pick(next((at for at, place in enumerate(self._places) if place.name == self._name), None))

    def _is_settled(self, place: Place) -> bool:
        at, extract = _position(place), self.map.streets.extract
        if at is None:
            return place.x_km is not None and extract is None
        return extract is None or extract.covers(at)

    def _status(self, place: Place) -> str:
        if at := _position(place):
            return "   ".join(display.fixed(angle, 4) for angle in at) if self._is_settled(place) else "Off the map"
        if place not in self._looked_up:
            return "None yet" if place.x_km is None else "On your own grid"
        return "Doubtful: choose" if self._looked_up[place] else "Not found"

    def _show_state(self) -> None:
        place, left, has_streets = self.chosen, len(self._unplaced()), self.map.streets.extract is not None
        busy = self.context.jobs.is_running(_FIND_ALL)
        self.find_all_button.setText("Cancel" if busy else f"Find {display.count(left, 'missing position')}")
        self.find_all_button.setAccessibleName(self.find_all_button.text())
        self.find_all_button.setVisible(busy or (has_streets and left > 0))
        self.search.setEnabled(place is not None)
        self.matches.setVisible(bool(self._matches))
        self.use_button.setVisible(bool(self._matches))
        self.clear_button.setVisible(place is not None and place.latitude is not None)
        if place is None:
            self.advice.setText("Enter your depot and stores first. Then put them on the map here.")
        elif self._matches:
            self.advice.setText("Choose the one that is right. If none is, change the words or click the map.")
        else:
            typed = "Type an address or paste coordinates" if has_streets else "Paste coordinates from a web map"
            by_mouse = "Or click the map." if place.latitude is None else "Or drag the red pin."
            self.advice.setText(f"{typed}, and press Enter. {by_mouse if self.map.projection else ''}")

    def _picked(self) -> None:
        if rows := self.list.selected_rows():
            self._turn_to(self._places[rows[0]].name)

    def _turn_to(self, name: str | None) -> None:
        self.context.jobs.abandon(_SEARCH)
        self._name = name
        self.map.choose(name)
        if place := self.chosen:
            self.list.pick(self._places.index(place))
        self.search.put((place.address or place.name) if place else "")
        self._offer(self._looked_up.get(place, ()) if place else ())

    def _offer(self, matches: Sequence["Match"]) -> None:
        self._matches = matches
        headings: list[Heading[tuple[int, Match]]] = [
            Heading("Match", lambda row: f"{row[0]}.  {row[1].label}"),
            Heading("Note", lambda row: row[1].doubt or "Fits"),
        ]
        self._show_state()
        self.matches.fill(headings, list(enumerate(matches, 1)))
        self.matches.pick(0 if matches and _may_preselect(matches[0]) else None)
        self._match_picked()
        self._side.activate()  # the matches take room from the list, which must still show the chosen place
        self.list.scrollTo(self.list.currentIndex())

    def _match_picked(self) -> None:
        self.use_button.setEnabled(bool(self.matches.selected_rows()))
        self.map.offer([match.position for match in self._matches], next(iter(self.matches.selected_rows()), None))

    def _use_match(self) -> None:
        if rows := self.matches.selected_rows():
            self._place(self._matches[rows[0]].position)
            self._next_in_doubt()

    def _next_in_doubt(self) -> None:
        if waiting := [place for place in self._unplaced() if self._looked_up.get(place)]:
            self._turn_to(waiting[0].name)
            self.matches.setFocus()
        else:
            self.list.setFocus()

    def _search(self) -> None:
        place, text, extract = self.chosen, self.search.text().strip(), self.map.streets.extract
        if place is None or not text:
            return
        try:
            position = pasted_position(text)
        except ValueError as error:
            self.advice.setText(str(error))
            return
        if position:
            self._place(position)
            self.map.look_at(position)
        elif extract is None:
            self.advice.setText("Searching needs a street map. Or paste coordinates, such as 47.1410, 9.5209.")
        else:
            self._progress("Searching")
            self._start(_SEARCH, partial(_search, extract, place, text), self._searched)

    def _searched(self, matches: Sequence["Match"]) -> None:
        self._offer(matches)
        if matches:
            self.matches.setFocus()
        else:
            self.advice.setText("Nothing on this map fits. Try the street and town alone, or click the map.")

    def _find_all(self) -> None:
        if self.context.jobs.is_running(_FIND_ALL):
            self.context.jobs.abandon(_FIND_ALL)
        elif extract := self.map.streets.extract:
            self._start(_FIND_ALL, partial(_locate_all, extract, self._unplaced()), self._found_all)
        self._show_state()

    def _found_all(self, found: dict[Place, list["Match"]]) -> None:
        present = {*self.data[Depot], *self.data[Store]}  # a place that was edited meanwhile is left alone
        found = {place: matches for place, matches in found.items() if place in present}
        self._looked_up = {place: matches for place, matches in found.items() if not matches or matches[0].doubt}
        sure = [_moved(place, matches[0].position) for place, matches in found.items() if place not in self._looked_up]
        if sure:
            self.document.change(f"find {display.count(len(sure), 'position')}", sure)
        self._fill_list()
        self._show_state()
        self.map.show_all()
        self._next_in_doubt()
        doubtful = sum(map(bool, self._looked_up.values()))
        counts = {"found": len(sure), "doubtful, for you to choose": doubtful}
        counts["not found"] = len(self._looked_up) - doubtful
        self.context.said.emit(
            "; ".join(f"{display.exact(number)} {what}" for what, number in counts.items() if number)
        )

    def _place(self, position: Position | None) -> None:
        if place := self.chosen:
            self._offer(())
            self.document.change(f"move {place.name}", [_moved(place, position)])


def _position(place: Place) -> Position | None:
    return (
        None if place.latitude is None or place.longitude is None else (float(place.latitude), float(place.longitude))
    )


def _on_grid(place: Place) -> Position | None:
    return None if place.x_km is None or place.y_km is None else (float(place.x_km), float(place.y_km))


def _moved(place: Place, position: Position | None) -> Place:
    latitude, longitude = (Decimal(f"{angle:.6f}") for angle in position) if position else (None, None)
    return place.changed(latitude=latitude, longitude=longitude)


def _may_preselect(match: "Match") -> bool:
    from app.planning.roads.geocoding import ANOTHER_TOWN

    return match.doubt != ANOTHER_TOWN


def _search(extract: "Extract", place: Place, text: str, _: Handle) -> list["Match"]:
    from app.planning.roads.geocoding import matches_for, matches_of

    return matches_for(extract, place) if text == place.address else matches_of(extract, text)


def _locate_all(extract: "Extract", places: Sequence[Place], handle: Handle) -> dict[Place, list["Match"]]:
    from app.planning.roads.geocoding import locate_all

    return locate_all(extract, places, pulse_of(handle.cancel, handle.report))
