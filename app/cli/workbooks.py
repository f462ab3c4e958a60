"""``--excel``, for the commands whose result can be a workbook."""

import argparse
from pathlib import Path

from app.cli.arguments import check_targets
from app.exchange.writing import check_workbook_name


def add_excel(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--excel", type=Path, metavar="FILE", help="also write an .xlsx workbook")


def check_outputs(arguments: argparse.Namespace) -> None:
    """Refuse a PDF or a workbook that cannot be written, before any time is spent on searching."""
    check_targets(arguments.source, arguments.pdf, arguments.excel)
    if arguments.excel:
        check_workbook_name(arguments.excel)
