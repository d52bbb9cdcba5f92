"""A simulation has one table, so it is that table, with the members of a result."""

from __future__ import annotations

from typing import Any

import pandas

from ._arguments import FilePath
from ._result import Result


class Simulation(pandas.DataFrame):  # type: ignore[misc]
    """What `simulate` gives. A slice or any other frame that is made from it is a plain DataFrame."""

    _metadata = ["_result"]
    _result: Result

    @classmethod
    def of(cls, result: Result) -> Simulation:
        simulation = cls(result.trajectory.copy())
        simulation._result = result
        return simulation

    @property
    def summary(self) -> dict[str, Any]:
        return self._result.summary

    @property
    def tables(self) -> dict[str, pandas.DataFrame]:
        return self._result.tables

    @property
    def trajectory(self) -> pandas.DataFrame:
        """The table as it was simulated, whatever has been changed in this frame."""
        return self._result.trajectory

    @property
    def estimates(self) -> pandas.DataFrame:
        """The trajectory, under the name that the main table of a run has."""
        return self.trajectory

    def save(self, folder: FilePath) -> None:
        """Writes the result folder, as `Result.save` does. It holds the table as it was simulated."""
        self._result.save(folder)

    def _repr_html_(self) -> str:
        """The table, and then the report."""
        return f"{super()._repr_html_() or ''}{self._result._repr_html_()}"
