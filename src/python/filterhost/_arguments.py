"""Writes Python values as the console's arguments. The host alone knows the keys, and checks them."""

from __future__ import annotations

import json
import os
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


def experiment_arguments(experiment: FilePath | None, keys: Mapping[str, Any], scratch: Path) -> list[str]:
    """The file, and the keys that override it. DataFrames are written to files in `scratch`."""
    import pandas  # Not at the top, so that the `filterhost` command starts without it.

    def plain(value: Any) -> Any:
        if isinstance(value, pandas.DataFrame):
            return _write_table(value, scratch)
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

    words = []
    if experiment is not None:
        if not isinstance(experiment, (str, os.PathLike)):
            raise InputError("The experiment is a file's path. Give keys as arguments, as in run(**keys).")
        words.append(operand(experiment))
    for key, value in keys.items():
        setting = plain(value)
        if key in ("model", "data") and isinstance(setting, str):
            words.append(f"--{key}={setting}")  # As a flag, --data keeps the file's other keys under `data`.
        else:
            words += ["--set", f"{key}={json.dumps(setting, ensure_ascii=False)}"]  # JSON is YAML.
    return words


def _write_table(table: pandas.DataFrame, scratch: Path) -> str:
    """An index with a name is a column. One without only numbers the rows."""
    named = [name for name in table.index.names if name is not None and name not in table.columns]
    if named:
        table = table.reset_index(level=named)
    count = len(list(scratch.glob("data*.csv")))
    path = scratch / ("data.csv" if count == 0 else f"data-{count + 1}.csv")
    table.to_csv(path, index=False, lineterminator="\n")  # The same bytes and hash on every system.
    return str(path)
