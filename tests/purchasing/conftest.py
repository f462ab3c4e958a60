import json

import pytest
from pypdf import PdfReader

from app.cli.main import main


class Command:
    """Runs ``kunang`` on tables given as text, with ";" between rows."""

    def __init__(self, folder, capsys):
        self.folder, self.capsys = folder, capsys

    def write(self, **tables):
        for name, text in tables.items():
            (self.folder / f"{name}.csv").write_text(text.replace(";", "\n") + "\n", encoding="utf-8")

    def run(self, verb, *flags, source=None):
        status = main([verb, str(source or self.folder), *map(str, flags)])
        self.out, self.err = self.capsys.readouterr()
        return status

    def json(self, verb, *flags, source=None):
        assert self.run(verb, "--json", *flags, source=source) == 0, self.err
        return json.loads(self.out)

    def refusal(self, verb, *flags):
        assert (self.run(verb, *flags), self.out) == (2, "")
        return self.err

    def pages(self, verb, *flags, source=None):
        assert self.run(verb, "--pdf", self.folder / "out.pdf", *flags, source=source) == 0, self.err
        return [" ".join(page.extract_text().split()) for page in PdfReader(self.folder / "out.pdf").pages]


@pytest.fixture
def command(tmp_path, capsys):
    return Command(tmp_path, capsys)
