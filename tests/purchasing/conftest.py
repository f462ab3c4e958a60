import json

import pytest
from pypdf import PdfReader


def pages_of(path):
    return [" ".join(page.extract_text().split()) for page in PdfReader(path).pages]


class Command:
    """Runs ``kunang`` on tables given as text, with ";" between rows."""

    def __init__(self, folder, kunang):
        self.folder, self.kunang = folder, kunang

    def write(self, **tables):
        for name, text in tables.items():
            (self.folder / f"{name}.csv").write_text(text.replace(";", "\n") + "\n", encoding="utf-8")

    def run(self, verb, *flags, source=None):
        status, self.out, self.err = self.kunang(verb, source or self.folder, *flags)
        return status

    def json(self, verb, *flags, source=None):
        assert self.run(verb, "--json", *flags, source=source) == 0, self.err
        return json.loads(self.out)

    def refusal(self, verb, *flags):
        assert (self.run(verb, *flags), self.out) == (2, "")
        return self.err

    def pages(self, verb, *flags, source=None):
        assert self.run(verb, "--pdf", self.folder / "out.pdf", *flags, source=source) == 0, self.err
        return pages_of(self.folder / "out.pdf")

    def papers(self, verb, *flags, source=None):
        """By the name of each supplier's file, its text."""
        assert self.run(verb, "--papers", self.folder / "papers", *flags, source=source) == 0, self.err
        return {path.stem: " ".join(pages_of(path)) for path in sorted((self.folder / "papers").iterdir())}


@pytest.fixture
def command(tmp_path, kunang):
    return Command(tmp_path, kunang)
