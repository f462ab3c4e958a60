"""Loads what a first plan needs while a newcomer reads Home, as that would otherwise be most of the wait for it."""

from importlib import import_module

from app.ui.core.context import AppContext
from app.ui.core.jobs import Handle

_MODULES = ("app.storage.project", "app.exchange.importer.reader", "app.planning.delivery.first_plan")


def preload(context: AppContext) -> None:
    """In the background, and only for someone who has no project yet."""
    if not context.preferences.recent_projects():
        context.jobs.start("load the planner", _load, lambda _: None, lasting=True)


def _load(handle: Handle) -> None:
    from app.planning import warm_up

    for name in _MODULES:
        if not handle.cancel.is_set():
            import_module(name)
    if warm_up.is_compiled() and not handle.cancel.is_set():
        import_module(warm_up.ENGINES["routing"]).warm_up()
