"""The sizes of paper. Importing this does not load reportlab."""

from typing import Literal

Paper = Literal["A4", "Letter"]
