from typing import NamedTuple

import pytest
from pypdf import PdfReader

from app.reports.plan import write_plan


class Printed(NamedTuple):
    pages: list[str]
    warnings: tuple[str, ...]
    reader: PdfReader

    @property
    def text(self):
        return " ".join(self.pages)


@pytest.fixture
def printed(tmp_path):
    """Write a plan and read its words back."""

    def write(plan, paper="A4"):
        warnings = write_plan(plan, tmp_path / "plan.pdf", paper)
        reader = PdfReader(tmp_path / "plan.pdf")
        return Printed([" ".join(page.extract_text().split()) for page in reader.pages], warnings, reader)

    return write
