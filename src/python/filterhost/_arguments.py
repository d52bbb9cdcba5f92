"""Writes Python values as the console's arguments. The host alone knows the keys, and checks them."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Union

from ._errors import InputError

if TYPE_CHECKING:
    import pandas

FilePath = Union[str, "os.PathLike[str]"]


def flags(**values: object) -> list[str]:
    """A flag for each value that is given. A list repeats its flag."""
    words = []
    for name, value in values.items():
        if value is True:
            words.append(f"--{name}")
        elif isinstance(value, (list, tuple)):
            words += [f"--{name}={item}" for item in value]
        elif value is not None and value is not False:
            words.append(f"--{name}={value}")
    return words


def operand(path: FilePath) -> str:
    """A path that the console cannot take for a flag."""
    text = os.fspath(path)
    return os.path.join(".", text) if text.startswith("-") else text


def given(keys: Mapping[str, object]) -> dict[str, object]:
    return {key: value for key, value in keys.items() if value is not None}


class Scratch:
    """The folder of the files that stand for a call's values. They are gone by the time that a message is read."""

    def __init__(self, folder: FilePath) -> None:
        self.folder = Path(folder)
        self._has_a_line_a_row: dict[str, bool] = {}

    def write_table(self, table: pandas.DataFrame, labels: list[Any]) -> str:
        """An index with a name is a column, and one without only numbers the rows. True is 1, unless it is a label."""
        named = [name for name in table.index.names if name is not None and name not in table.columns]
        if named:
            table = table.reset_index(level=named)
        truths = [name for name in table.select_dtypes(["bool", "boolean"]) if name not in labels]
        if truths:
            table = table.astype(dict.fromkeys(truths, "Int8"))
        count = len(self._has_a_line_a_row)
        path = self.folder / ("data.csv" if count == 0 else f"data-{count + 1}.csv")
        table.to_csv(path, index=False, lineterminator="\n")  # The same bytes and hash on every system.
        self._has_a_line_a_row[str(path)] = path.read_bytes().count(b"\n") == len(table) + 1
        return str(path)

    def write_model(self, text: str) -> str:
        is_sbml = text.lstrip().startswith("<")
        path = self.folder / ("model.xml" if is_sbml else "model.ant")
        path.write_bytes((text.lstrip() if is_sbml else text).encode("utf-8"))
        return str(path)

    def reword(self, message: str) -> str:
        """Names a DataFrame and its row in place of the file, and an argument in place of the flag."""
        for path in self._has_a_line_a_row:
            message = re.sub(f"({re.escape(path)})(?::([0-9]+))?", self._place, message)
        message = message.replace(f"{self.folder}{os.sep}", "")
        return re.sub(r"^--(?:set )?([\w.]+): ", r"\1: ", message)

    def _place(self, found: re.Match[str]) -> str:
        line = int(found[2] or 1)
        if line == 1:
            return "DataFrame"
        row = f" (iloc[{line - 2}])" if self._has_a_line_a_row[found[1]] else ""
        return f"DataFrame, line {line}{row}"


def experiment_arguments(experiment: FilePath | None, keys: Mapping[str, Any], scratch: Scratch) -> list[str]:
    """The file, and the keys that override it. DataFrames and a model's text are written to `scratch`."""
    import pandas  # Not at the top, so that the `filterhost` command starts without it.

    def plain(value: Any) -> Any:
        if isinstance(value, pandas.DataFrame):
            return scratch.write_table(value, labels)
        if isinstance(value, os.PathLike):
            return os.fspath(value)
        has_names = isinstance(value, pandas.Series) and value.index.inferred_type == "string"
        if has_names or isinstance(value, Mapping):
            return {str(name): plain(item) for name, item in value.items()}
        if hasattr(value, "tolist"):  # NumPy's numbers and arrays
            return plain(value.tolist())
        if value is None or isinstance(value, (str, int, float)):
            return value
        if isinstance(value, Iterable):
            return [plain(item) for item in value]
        raise InputError(f"A {type(value).__name__} cannot be a key's value. Use numbers, text, lists or dicts.")

    data = keys.get("data")
    series = plain(data.get("series") if isinstance(data, Mapping) else keys.get("data.series"))
    labels = series if isinstance(series, list) else [series]
    words = []
    if experiment is not None:
        if not isinstance(experiment, (str, os.PathLike)):
            raise InputError("The experiment is a file's path or a Result. Give keys as arguments, as in run(**keys).")
        words.append(operand(experiment))
    for key, value in keys.items():
        setting = plain(value)
        if key == "model" and isinstance(value, str) and "\n" in value:
            setting = scratch.write_model(value)
        if key in ("model", "data") and isinstance(setting, str):
            words.append(f"--{key}={setting}")  # As a flag, --data keeps the file's other keys under `data`.
        else:
            words += ["--set", f"{key}={json.dumps(setting, ensure_ascii=False)}"]  # JSON is YAML.
    return words
