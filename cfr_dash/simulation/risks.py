"""True rates for a simulation, written as specs such as `step:0.05,0.02,120`."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cfr_dash.arrays import Floats, Integers
from cfr_dash.errors import InputError
from cfr_dash.parsing import join_spec, quoted, split_spec


def _drift(day: Integers, first: float, last: float) -> Floats:
    """A slow slide with a ripple on it, as treatment improves and variants pass."""
    along = day / max(day.size - 1, 1)
    return first + (last - first) * (along + np.sin(4 * np.pi * along) / 8)


def _inverted(day: Integers, first: float, last: float) -> Floats:
    """The drift upside down between the same extremes, as in Goldwasser et al."""
    return first * last / _drift(day, first, last).clip(min=1e-300)


def _step(day: Integers, before: float, after: float, last_day_before: float) -> Floats:
    return np.where(day <= last_day_before, before, after)


SHAPES: dict[str, tuple[str, Callable[..., Floats]]] = {
    "constant": ("P", lambda day, rate: np.full(day.size, rate)),
    "step": ("BEFORE,AFTER,LAST_DAY_BEFORE", _step),
    "drift": ("FIRST,LAST", _drift),
    "inverted": ("FIRST,LAST", _inverted),
}


@dataclass(frozen=True)
class Risk:
    shape: str
    parameters: tuple[float, ...]

    def __post_init__(self) -> None:
        forms = {name: f"{name}:{form}" for name, (form, _) in SHAPES.items()}
        if self.shape not in SHAPES:
            raise InputError(
                f"{quoted(self.shape)} is not a risk. Use {', '.join(forms.values())}."
            )
        if len(self.parameters) != forms[self.shape].count(",") + 1:
            raise InputError(f"That risk is written {forms[self.shape]}.")
        if not all(0 <= rate <= 1 for rate in self.parameters[:2]):
            raise InputError("A risk is a proportion from 0 to 1, such as 0.02.")

    @classmethod
    def parse(cls, spec: str) -> "Risk":
        return cls(*split_spec(spec))

    def __str__(self) -> str:
        return join_spec(self.shape, self.parameters)

    def daily(self, days: int) -> Floats:
        """Day 0 is the first."""
        return SHAPES[self.shape][1](np.arange(days), *self.parameters).clip(0, 1)
