"""One function for each command of the console."""

from __future__ import annotations

import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Union

from . import _host
from ._arguments import FilePath, Scratch, experiment_arguments, flags, given
from ._errors import ComputationError
from ._result import SUMMARY, Result

if TYPE_CHECKING:
    from ._simulation import Simulation

Experiment = Union[FilePath, Result]


def run(experiment: Experiment | None = None, **keys: Any) -> Result:
    """Filters the data, or data simulated from the model if none are given.

    The experiment is a file, or an earlier result, such as a fit with its fitted values.
    Each further argument is a key of the experiment file, and replaces the file's.
    `data` may be a DataFrame, and `model` the model's own text, if that has several lines.
    `out`, `threads`, `plugins` and `quiet` are the console's flags.
    """
    return _study("run", experiment, keys, [])


def fit(
    experiment: Experiment | None = None,
    *,
    starts: int | None = None,
    profile: bool | None = None,
    evaluate: bool = False,
    **keys: Any,
) -> Result:
    """Finds constants with intervals, for an experiment or a PEtab problem. Keys are as for `run`."""
    options = given({"estimator.starts": starts, "estimator.profile": profile})
    return _study("fit", experiment, {**keys, **options}, flags(evaluate=evaluate))


def compare(
    experiment: Experiment | None = None,
    *,
    filter: str | Sequence[str] | Mapping[str, Any] | None = None,
    **keys: Any,
) -> Result:
    """Runs several filters or settings on the same data, and ranks them. Keys are as for `run`.

    `filter` lists ids or the labels under `filters`. As a dict it is the key `filter`.
    """
    if isinstance(filter, Mapping):
        return _study("compare", experiment, {"filter": filter, **keys}, [])
    return _study("compare", experiment, keys, flags(filter=_with_commas(filter)))


def simulate(
    experiment: Experiment | None = None,
    *,
    simulator: str | None = None,
    from_: float | None = None,
    until: float | None = None,
    points: int | None = None,
    select: str | Sequence[str] | None = None,
    replicates: int | None = None,
    summary: bool = False,
    observe: bool | Mapping[str, Any] = False,
    **keys: Any,
) -> Simulation:
    """Simulates the model, and gives the trajectory as a DataFrame that is also a result. Keys are as for `run`.

    `observe=True` gives noisy readings in place of states. So does a dict, which is also the key `observe`.
    """
    from ._simulation import Simulation

    if isinstance(observe, Mapping):
        keys["observe"] = observe
    settings = {"simulator": simulator, "from": from_, "until": until, "points": points}
    if "simulate" in keys:  # That key would replace what the flags set.
        keys.update(given({f"simulate.{name}": value for name, value in settings.items()}))
    own = flags(select=_with_commas(select), replicates=replicates, **settings)
    own += flags(summary=bool(summary), observe=bool(observe))
    with tempfile.TemporaryDirectory(prefix="filterhost-") as scratch:
        folder = Path(scratch, "result")
        own += flags(folder=folder, out=keys.pop("out", None))
        _call("simulate", experiment, keys, own, Path(scratch))
        return Simulation.of(Result(folder))


def _study(command: str, experiment: Experiment | None, keys: dict[str, Any], own: list[str]) -> Result:
    with tempfile.TemporaryDirectory(prefix="filterhost-") as scratch:
        folder = Path(keys.pop("out", None) or Path(scratch, "result"))
        earlier = _written_at(folder)
        try:
            _call(command, experiment, keys, own + flags(out=folder), Path(scratch))
        except ComputationError as error:
            if _written_at(folder) != earlier:
                error.result = Result(folder)
            raise
        return Result(folder)


def _call(command: str, experiment: Experiment | None, keys: dict[str, Any], own: list[str], scratch: Path) -> None:
    shared = flags(threads=keys.pop("threads", None), plugins=keys.pop("plugins", None), quiet=keys.pop("quiet", None))
    if isinstance(experiment, Result):
        experiment = experiment._as_experiment(scratch / "earlier")
    files = Scratch(scratch)
    _host.call([command, *experiment_arguments(experiment, keys, files), *own, *shared], files.reword)


def _written_at(folder: Path) -> int | None:
    summary = folder / SUMMARY
    return summary.stat().st_mtime_ns if summary.is_file() else None


def _with_commas(names: str | Sequence[str] | None) -> str | None:
    return names if names is None or isinstance(names, str) else ",".join(names)
