"""A Taguchi tuning as rows of text, for the window and the terminal. Each table starts with its headings."""

from app.records.display import fixed, number
from solvers.pricing import GeneticParams
from solvers.pricing.taguchi import LEVELS, Response, Tuning

Rows = list[tuple[str, ...]]

_RESPONSES = ("Mean profit", "S/N, dB", "Seconds", "S/N, dB")


def trial_rows(tuning: Tuning) -> Rows:
    """Each trial's four levels, and its response."""
    rows = [
        (str(place), *(level_text(name, getattr(trial.breeding, name)) for name in LEVELS), *_figures(trial.response))
        for place, trial in enumerate(tuning.trials, 1)
    ]
    return [("Trial", *map(str.capitalize, LEVELS), *_RESPONSES), *rows]


def effect_rows(tuning: Tuning) -> Rows:
    """Each level's main effect, with the best of each setting marked."""
    rows = [
        (
            name.capitalize(),
            level_text(name, level),
            *_figures(response),
            "Best" * (getattr(tuning.best, name) == level),
        )
        for name, level, response in tuning.effects
    ]
    return [("Main effect of", "Level", *_RESPONSES, ""), *rows]


def in_words(params: GeneticParams) -> str:
    return ", ".join(f"{name} {level_text(name, getattr(params, name))}" for name in LEVELS)


def level_text(name: str, level: float) -> str:
    """A ``level`` of the setting ``name``: a percentage or a count."""
    return f"{number(level * 100)}%" if name in ("crossover", "mutation") else number(level)


def _figures(response: Response) -> tuple[str, ...]:
    ratio = "none" if response.profit_ratio is None else fixed(response.profit_ratio, 3)
    return fixed(response.profit, 1), ratio, fixed(response.seconds, 3), fixed(response.seconds_ratio, 1)
