"""Estimates hidden species and rate constants from noisy measurements, with honest uncertainty."""

from typing import TYPE_CHECKING

from ._commands import compare, fit, run, simulate
from ._errors import ComputationError, FilterHostError, InputError
from ._result import Result

if TYPE_CHECKING:
    from ._simulation import Simulation

__all__ = [
    "ComputationError", "FilterHostError", "InputError", "Result", "Simulation", "compare", "fit", "run", "simulate"
]

if not TYPE_CHECKING:

    def __getattr__(name):
        """`Simulation` needs pandas, which the `filterhost` command starts without."""
        if name != "Simulation":
            raise AttributeError(f"module 'filterhost' has no attribute '{name}'")
        from ._simulation import Simulation

        return Simulation
