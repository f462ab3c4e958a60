"""``kunang allocate``."""

import argparse
from collections.abc import Iterator
from dataclasses import fields, replace
from typing import Any

from app.cli import arguments as shared
from app.cli import outputs
from app.cli.columns import aligned
from app.cli.purchasing import ordering
from app.exchange.exporter.schedule_sheets import schedule_sheets
from app.exchange.exporter.writer import write
from app.planning.allocation.front import ALGORITHMS, MOST_POPULATION, AllocateOptions, front_for, quality
from app.records.display import count, fixed, money, number
from app.records.faults import InputError
from app.records.results.schedule import PRESETS, Front, Schedule, period_name
from solvers.allocation import MopsogaParams

_SHARES = {
    "keep": "the share of the population that flies",
    "crossover": "a child's chance of crossover",
    "mutation": "a child's chance of mutation",
    "inertia": "the share of its velocity that a particle keeps",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_source(parser)
    parser.add_argument("--date", type=shared.date, metavar="D", help="the first day to order (default: today)")
    parser.add_argument("--seconds", type=shared.amount, metavar="S", help="to search (default: 5, or 30 if large)")
    parser.add_argument(
        "--generations", type=shared.whole(1, 10**9), metavar="N", help="with no --seconds, a run that can be repeated"
    )
    parser.add_argument("--choose", choices=PRESETS, default="balanced", help="the plan to show (default: balanced)")
    about = "search again, by hybrid with the next seed, and measure the front against the best plans of both"
    parser.add_argument("--diversity", action="store_true", help=about)
    shared.add_search(parser, ALGORITHMS)
    outputs.add_arguments(parser)
    ordering.add_arguments(parser)
    published = parser.add_argument_group("settings of mopsoga (default: the paper's, for a problem of that size)")
    published.add_argument("--population", type=shared.whole(2, MOST_POPULATION), metavar="N")
    for name, about in _SHARES.items():
        published.add_argument(f"--{name}", type=_share, metavar="X", help=about)
    published.add_argument("--cognitive", type=shared.amount, metavar="X", help="c1, the pull of a particle's own best")
    published.add_argument("--social", type=shared.amount, metavar="X", help="c2, the pull of its leader")


def run(arguments: argparse.Namespace) -> None:
    outputs.check(arguments)
    swarm = MopsogaParams(**{each.name: getattr(arguments, each.name) for each in fields(MopsogaParams)})
    if swarm != MopsogaParams() and arguments.algorithm != "mopsoga":
        raise InputError("The settings of mopsoga need --algorithm mopsoga.")
    with ordering.desk_for(arguments) as desk:
        _allocate(arguments, desk, swarm)


def _allocate(arguments: argparse.Namespace, desk: ordering.Desk, swarm: MopsogaParams) -> None:
    data, warnings = desk.data, desk.warnings
    given = {name: getattr(arguments, name) for name in ("date", "algorithm", "seconds", "generations", "seed")}
    with shared.cancel_on_interrupt() as cancel:
        horizon, front = front_for(data, AllocateOptions(swarm=swarm, **given), cancel)
        again = replace(AllocateOptions(**given), algorithm="hybrid", seed=arguments.seed + 1)
        others = [front_for(data, again, cancel)[1]] if arguments.diversity and not cancel.is_set() else []
    if cancel.is_set() and arguments.place:
        raise InputError("The search was stopped, so no order is placed.")
    others = [each for each in others if each.stopped_by != "cancelled"]  # a search cut short would flatter
    figures = dict(zip(("spacing", "diversity"), quality(front, others), strict=True))
    schedule = horizon.schedule(front, front.preferred(PRESETS[arguments.choose].preference))
    if arguments.pdf:
        from app.reports.schedule import write_schedule

        warnings += write_schedule(schedule, arguments.pdf, arguments.paper)
    if arguments.excel:
        write(schedule_sheets(schedule), arguments.excel)
    papers, more = desk.send(schedule.orders)
    front = replace(front, warnings=warnings + front.warnings + more)
    outputs.warn([*front.warnings, *(f"Passed over: {note}" for note in front.passed_over)])
    if arguments.json:
        outputs.print_json(_as_json(front) | figures | {"purchase_orders": ordering.papers_json(papers)})
    else:
        summary = _summary(front, schedule, PRESETS[arguments.choose].label)
        print("\n".join([*summary, *ordering.papers_summary(papers, arguments.place)]))
        if arguments.diversity:
            print(
                "",
                *(
                    f"{name.capitalize()}: {'none' if each is None else fixed(each, 4)}"
                    for name, each in figures.items()
                ),
                sep="\n",
            )


def _share(text: str) -> float:
    if (value := shared.amount(text)) > 1:
        raise argparse.ArgumentTypeError(f'"{text}" must be from 0 to 1.')
    return value


def _as_json(front: Front) -> dict[str, Any]:
    return {
        "front": [
            {
                "cost": option.cost,
                "value": option.value,
                "defects": option.defects,
                "orders": [
                    {"supplier": supplier, "product": product, "offer": offer, "period": period, "quantity": quantity}
                    for (supplier, product, period), offer, quantity in zip(
                        front.lines, front.offers, option.quantities, strict=True
                    )
                    if quantity
                ],
            }
            for option in front.options
        ],
        "choices": {name: front.preferred(preset.preference) for name, preset in PRESETS.items()},
        "bounds": front.bounds and dict(zip(("cost", "value", "defects"), front.bounds, strict=True)),
        "stopped_by": front.stopped_by,
        "currency": front.currency,
        "passed_over": front.passed_over,
        "warnings": front.warnings,
    }


def _summary(front: Front, schedule: Schedule, chosen: str) -> Iterator[str]:
    yield f"{count(len(front.options), 'plan')} on the front."
    rows = [("", "Cost", "Supplier value", "Defective units", "")]
    for preset, verdict in zip(PRESETS.values(), [*front.verdicts(), ""], strict=True):
        own = front.options[front.preferred(preset.preference)]
        rows.append((preset.label, money(own.cost, front.currency), number(own.value), number(own.defects), verdict))
    yield from ("", *aligned(rows, right=(1, 2, 3)), "", f"{chosen}: {schedule.trade}.")
    lines = [("Product", "Order from", *map(period_name, schedule.periods))]
    grid = schedule.grid()
    for line in schedule.stock:
        own_rows = [row for row in grid if row[0] == line.product]
        lines += [
            (product, name, *(number(each, 3) if each else "" for each in units)) for product, name, units in own_rows
        ]
        lines.append((line.product, "(left in stock)", *(number(units, 0) for units in line.closing)))
    yield from ("", *aligned(lines, right=range(2, len(lines[0]))))
