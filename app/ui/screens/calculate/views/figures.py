"""A plan's key performance indicators: cost, saving, satisfaction, distance and trips."""

from app.records import display
from app.records.results.plan import Plan
from app.ui.widgets.figures import Figure, saving_figure


def figures_of(plan: Plan, *, with_saving: bool = True) -> list[Figure]:
    """The saving is against what is paid today if that is comparable, and else against nearest neighbour."""
    stops, total = plan.stops, plan.costs.total
    served = len(stops) + len(plan.by_courier)
    each = f"{display.money_each(total, served, plan.currency)} a stop" if served else ""
    figures = [Figure("Total cost", display.money(total, plan.currency), each), *(_saving(plan) if with_saving else ())]
    if (satisfaction := plan.satisfaction) is not None:
        scored = sum(stop.satisfaction is not None for stop in stops)
        note = f"{display.number(satisfaction)} out of {display.number(scored)}"
        figures.append(Figure("Satisfaction", display.percent(satisfaction / scored), note))
    fleet = f"{display.count(len(stops), 'stop')}, {display.count(plan.vehicles_used, 'vehicle')}"
    return [
        *figures,
        Figure("Distance", display.km(plan.km), f"{display.duration(plan.minutes)} in all"),
        Figure("Trips", display.number(len(plan.trips)), fleet),
    ]


def _saving(plan: Plan) -> list[Figure]:
    # What the user pays today is for the whole day, so it is no measure for a plan that leaves stores out.
    today = None if plan.unplanned and plan.driven_cost is None else plan.cost_today
    before, against = today if today and today[0] else (plan.baseline_cost, "“nearest store next”")
    return [saving_figure(before, plan.costs.total, plan.currency, against)] if before else []
