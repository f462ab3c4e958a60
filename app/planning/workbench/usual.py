"""Takes the stores' usual vehicles from a plan. Importing this loads no solver."""

from app.records.dataset import Dataset
from app.records.delivery import Store, Vehicle
from app.records.results.plan import Plan


def with_usual_vehicles(data: Dataset, plan: Plan) -> list[Store]:
    """The stores that change if each gets the vehicle that calls there; of several, the first in the plan."""
    counts = {vehicle.name: vehicle.count for vehicle in data[Vehicle]}
    usual = {
        stop.store: (trip.vehicle, trip.vehicle_number if max(counts[trip.vehicle], trip.vehicle_number) > 1 else None)
        for trip in reversed(plan.trips)
        if trip.vehicle in counts
        for stop in trip.stops
    }
    return [
        store.changed(usual_vehicle=own[0], usual_vehicle_number=own[1])
        for store in data[Store]
        if (own := usual.get(store.name)) and own != (store.usual_vehicle, store.usual_vehicle_number)
    ]
