"""An active-set solver for least-squares deconvolution with a total-variation penalty.

Once the places and directions of the rate's jumps are fixed, the objective is a quadratic in the
few levels between them. So we alternate: minimise that quadratic, closing the jumps that shrink
to nothing, then open a jump wherever the optimality (KKT) conditions fail.
"""

from itertools import pairwise

import numpy as np
from scipy.linalg import lapack

from cfr_dash.arrays import Floats, Integers, Mask

_RELATIVE_TOLERANCE = 1e-7
_ROUNDING = 1e-12
# Effort is counted in rough multiplications, not in seconds, so every machine answers alike.
_EFFORT_ALLOWED = 4e10
_EFFORT_OF_ANY_STEP = 2e6


class TooMuchWorkError(Exception):
    """The optimum was not reached with a few seconds' effort."""


class Solver:
    """Minimises `sum (deaths - (cases * rate) conv pmf)^2 + penalty * sum |diff(rate)|`.

    The squares are summed over `rows`. Each solution is the starting point of the next.
    """

    def __init__(self, cases: Floats, deaths: Floats, pmf: Floats, rows: Mask) -> None:
        self._cases, self._pmf, self._rows = cases, pmf[: cases.size], rows
        self._deaths = np.where(rows, deaths, 0.0)
        # Jumping on a day whose cases reach no row is the same as jumping on the next day.
        self._may_jump = self._traced_back(rows.astype(float)) > 0
        self._may_jump[self._may_jump.argmax()] = False
        self._rounding = _ROUNDING * self._traced_back(self._deaths).sum()
        self._effort = 0.0

        due = self._fitted(np.ones(cases.size))
        self._rate = np.full(cases.size, due @ self._deaths / (due @ due))
        self.flattening_penalty = float(np.abs(self._pull()).max())
        """The least penalty under which the rate is constant."""

    def solve(self, penalty: float) -> Floats:
        """The optimal daily rates."""
        tolerance = _RELATIVE_TOLERANCE * penalty + self._rounding
        while True:
            pull = self._pull()
            signs = np.sign(np.diff(self._rate, prepend=self._rate[0]))
            # At the optimum the penalty balances the pull on each jump, and outweighs it elsewhere.
            held = signs != 0
            held[0] = True
            imbalance = np.abs(pull - penalty * signs)[held].max()
            excess = np.where(self._may_jump & ~held, np.abs(pull) - penalty, 0.0)
            if max(imbalance, excess.max()) <= tolerance:
                return self._rate

            for first, end in pairwise([*np.flatnonzero(held), held.size]):
                day = first + excess[first:end].argmax()
                if excess[day] > tolerance:
                    held[day], signs[day] = True, np.sign(pull[day])
            self._descend(np.flatnonzero(held), signs[held], penalty)

    def _descend(self, starts: Integers, signs: Floats, penalty: float) -> None:
        """Move to the best rate that jumps only on `starts`, in the directions of `signs`."""
        days = self._rate.size
        self._spend(days * (starts.size**2 + 20 * self._pmf.size))
        design = self._stretch_design(starts)
        gram, levels = design @ design.T, self._rate[starts]
        downhill = design @ (self._deaths - levels @ design)
        while True:
            self._spend(starts.size**3)
            step = _newton_step(gram, downhill + penalty / 2 * np.diff(signs, append=0))
            heights = signs * np.diff(levels, prepend=0)
            shrinkage = -signs * np.diff(step, prepend=0)
            closing = (shrinkage > 0) & (shrinkage >= heights)
            if not closing.any():
                self._rate = np.repeat(levels + step, np.diff(starts, append=days))
                return

            # The quadratic holds only until a jump closes: stop there, and join its two sides.
            room = np.full(starts.size, np.inf)
            room[closing] = heights[closing].clip(min=0) / shrinkage[closing]
            step *= room.min()
            kept = np.flatnonzero(room > room.min())
            starts, signs, levels = starts[kept], signs[kept], (levels + step)[kept]
            downhill = np.add.reduceat(downhill - gram @ step, kept)
            gram = np.add.reduceat(np.add.reduceat(gram, kept, axis=1).T, kept, axis=1)

    def _stretch_design(self, starts: Integers) -> Floats:
        """For each stretch between jumps, the daily deaths that a rate of 1 on it would cause."""
        design = np.zeros((starts.size, self._rate.size))
        for due, cases, first in zip(
            design, np.split(self._cases, starts[1:]), starts, strict=True
        ):
            outcomes = np.convolve(cases, self._pmf)[: due.size - first]
            due[first : first + outcomes.size] = outcomes
        design[:, ~self._rows] = 0
        return design

    def _pull(self) -> Floats:
        """How fast the squared error falls as the rate rises from each day onwards."""
        by_day = 2 * self._traced_back(self._deaths - self._fitted(self._rate))
        return np.cumsum(by_day[::-1])[::-1]

    def _fitted(self, rate: Floats) -> Floats:
        return np.convolve(self._cases * rate, self._pmf)[: rate.size] * self._rows

    def _traced_back(self, by_row: Floats) -> Floats:
        """The transpose of `_fitted`: from days of death to days of confirmation."""
        return self._cases * np.convolve(by_row[::-1], self._pmf)[: by_row.size][::-1]

    def _spend(self, multiplications: int) -> None:
        self._effort += multiplications + _EFFORT_OF_ANY_STEP
        if self._effort > _EFFORT_ALLOWED:
            raise TooMuchWorkError


def _newton_step(gram: Floats, downhill: Floats) -> Floats:
    # Stretches that the deaths cannot tell apart make `gram` singular. A trace of damping turns
    # that into a long step, which ends where one of their jumps closes.
    _, step, failed = lapack.dposv(gram + np.diag(_ROUNDING * gram.diagonal()), downhill)
    if failed:
        raise TooMuchWorkError
    return step
