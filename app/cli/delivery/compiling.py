"""The one-off compile of the routing engine, which a command announces."""

from app.cli import outputs
from app.planning import warm_up


def compile_routing() -> None:
    """Do nothing if it is compiled already."""
    if not warm_up.is_compiled():
        outputs.say("Compiling the routing engine. This takes under a minute, and happens once.")
        warm_up.compile_here()
