"""The manual says what the product does: its names, paths and examples are checked against the code."""

import argparse
import re
from importlib import import_module
from pathlib import Path

import pytest

from app.cli.commands import COMMANDS
from app.records.catalog import TABLES
from app.records.record import columns_of
from app.records.settings import Settings

ROOT = Path(__file__).parents[1]
PAGES = {page.name: page.read_text(encoding="utf-8") for page in sorted((ROOT / "docs").glob("*.md"))}
FLAG = r"--[a-z][a-z-]*"
TABLE_PAGES = ("tables.md", "orders.md", "purchasing-tables.md")

# Names may be added here, but none renamed or removed.
PUBLIC = {
    "routing": "RELOAD Cancelled FireflyParams Hours Line Network Problem Progress Report Result Route Stop "
    "StoppingCriteria Swarm Unsupported VehicleType Violation Visit check solve",
    "sourcing": "Offer Problem Progress Report Result Stop StoppingCriteria Terms check solve",
    "allocation": "Account FrontProgress Growth MopsogaParams Need Offer PeriodOffer PeriodTerms Plan Problem Report "
    "Result Stop StoppingCriteria Supply SwarmSettings Terms check defuzzify expected solve",
    "pricing": "Breeding GeneticParams Lane Market Problem Progress Report Result Stop StoppingCriteria check solve",
}


@pytest.mark.parametrize("name", PAGES)
def test_links_and_paths_lead_somewhere(name):
    links = [f"docs/{link}" for link in re.findall(r"\]\((?!http)([^)#]+)", PAGES[name])]
    paths = re.findall(r"[` ]((?:app|solvers|tests|data|docs)/[\w./-]*\w)", PAGES[name])
    assert [path for path in (*links, *paths) if not (ROOT / path).exists()] == []


@pytest.mark.parametrize("name", PAGES)
def test_links_to_sections_lead_to_their_headings(name):
    for page, anchor in re.findall(r"\]\(([\w.-]*)#([^)]+)\)", PAGES[name]):
        headings = re.findall(r"^#+ (.*)", PAGES[page or name], re.MULTILINE)
        assert anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


@pytest.mark.parametrize("kind", [*TABLES, Settings])
def test_every_column_is_described_and_bold_if_required(kind):
    words = {f"**{c.header}**" if c.required else c.header for c in columns_of(kind)} | {kind.table}
    assert words - {*re.findall(r"\*\*\w+\*\*|\w+", "".join(PAGES[name] for name in TABLE_PAGES))} == set()


def test_the_flags_described_are_those_of_the_commands():
    flags = set()
    for module, _ in COMMANDS.values():
        import_module(module).add_arguments(parser := argparse.ArgumentParser())
        flags |= {*re.findall(r"--[a-z-]+", parser.format_usage())}
    assert flags - {*re.findall(FLAG, "".join(PAGES.values()))} == set()
    assert {*re.findall(FLAG, PAGES["commands.md"] + PAGES["methods.md"] + PAGES["orders.md"])} - flags == {"--help"}


def test_the_example_of_the_library_runs():
    (example,) = re.findall(r"```python\n(.*?)```", PAGES["architecture.md"], re.DOTALL)
    assert "assert" in example
    exec(example, {})


@pytest.mark.parametrize("package", PUBLIC)
def test_the_public_names_stay(package):
    module = import_module(f"solvers.{package}")
    assert module.__all__ == PUBLIC[package].split() and all(hasattr(module, name) for name in module.__all__)
