"""A result folder, held in memory."""

from __future__ import annotations

import html
import io
import json
import os
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _host
from ._arguments import FilePath, operand
from ._errors import InputError

if TYPE_CHECKING:
    import pandas

SUMMARY = "summary.json"
EXPERIMENT = "experiment.yaml"


class Result:
    """What `run`, `fit` or `compare` found. `Result(folder)` opens a saved one.

    Each table is an attribute named for its file: `estimates`, `curves`, `estimates_total` and so on.
    """

    def __init__(self, folder: FilePath) -> None:
        folder = Path(folder)
        try:
            summary = (folder / SUMMARY).read_bytes()
            self.summary: dict[str, Any] = json.loads(summary)
            self._files = {name: (folder / name).read_bytes() for name in _listed_files(self.summary)}
        except (OSError, ValueError) as error:
            raise InputError(f"'{folder}' is not a whole result of FilterHost: {error}") from None
        self._files[SUMMARY] = summary
        self.tables: dict[str, pandas.DataFrame] = {
            Path(name).stem.replace("-", "_"): read_table(content)
            for name, content in self._files.items()
            if name.endswith(".csv") and "/" not in name
        }

    def __getattr__(self, name: str) -> pandas.DataFrame:
        tables = self.__dict__.get("tables", {})
        if name not in tables:
            raise AttributeError(f"The result has no table '{name}'. It has: {', '.join(tables)}.")
        return tables[name]

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self.tables]

    def __repr__(self) -> str:
        return f"<filterhost.Result with summary, {', '.join(self.tables)}>"

    def _repr_html_(self) -> str:
        """The report, in a frame that keeps its styles apart from the notebook's."""
        page = html.escape(self._files["report.html"].decode("utf-8"))
        return f'<iframe title="FilterHost report" srcdoc="{page}" style="width:100%;height:80vh;border:0"></iframe>'

    def save(self, folder: FilePath) -> None:
        """Writes the result folder, whole or not at all.

        It replaces an earlier result, but never a file that FilterHost did not write.
        """
        if os.fspath(folder) == "":
            raise InputError("The folder's name is empty.")
        with tempfile.TemporaryDirectory(prefix="filterhost-") as scratch:
            self._unpack(Path(scratch))
            _host.call(["copy", scratch, operand(folder)])

    def _unpack(self, folder: Path) -> None:
        for name, content in self._files.items():
            file = folder / name
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(content)

    def _as_experiment(self, folder: Path) -> Path:
        """Writes the result there, and gives its experiment file."""
        if EXPERIMENT not in self._files:
            raise InputError(f"This result has no {EXPERIMENT} to go on from. Give the file that it was made from.")
        self._unpack(folder)
        return folder / EXPERIMENT


def read_table(content: bytes) -> pandas.DataFrame:
    """Numbers are read exactly. A series' name stays text, even if it is `007` or `NA`."""
    import pandas

    table = pandas.read_csv(
        io.BytesIO(content),
        float_precision="round_trip",
        keep_default_na=False,
        na_values=["", "NaN"],
        dtype={"series": str},
    )
    # The host puts an apostrophe before text that a spreadsheet would take for a formula.
    guard = r"^'(?= *[=+\-@\t\r])"
    table.columns = table.columns.str.replace(guard, "", regex=True)
    return table.replace(guard, "", regex=True)


def _listed_files(summary: Any) -> list[str]:
    """A name that leads out of the folder is refused, since saving would write there."""
    if not isinstance(summary, dict) or not isinstance(summary.get("files"), dict):
        raise ValueError("its summary lists no files.")
    for name in summary["files"]:
        if Path(name).anchor or ".." in Path(name).parts:
            raise ValueError(f"its summary lists '{name}', which is outside it.")
    return list(summary["files"])
