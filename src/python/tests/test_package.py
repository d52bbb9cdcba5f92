"""Tests of the installed wheel, with no .NET in reach. `.ci/installed` runs them."""

import _thread
import html
import json
import os
import pickle
import re
import shutil
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path
from unittest import mock

import numpy
import pandas
import pytest

import filterhost

ROOT = Path(__file__).resolve().parents[3]
SAMPLE = ROOT / "samples" / "theophylline"
EXPERIMENT = SAMPLE / "experiment.yaml"


@pytest.fixture(autouse=True)
def decay(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("decay.ant").write_text("X -> ; k*X\nX = 10\nk = 0.5\n")
    return {"model": "decay.ant", "observe": {"y": {"formula": "X", "sd": 0.1}}}


@pytest.fixture(scope="module")
def result():
    return filterhost.run(EXPERIMENT, filter="ukf")


def exact_readings(rate):
    times = numpy.arange(1.0, 7.0)
    return pandas.DataFrame({"time": times, "y": 10 * numpy.exp(-rate * times)})


def test_the_host_brings_its_own_runtime():
    assert shutil.which("dotnet") is None
    options = json.loads((Path(filterhost.__file__).parent / "host" / "filterhost.runtimeconfig.json").read_text())
    assert "includedFrameworks" in options["runtimeOptions"]


def test_the_command_gives_the_same_numbers(result):
    subprocess.run(["filterhost", "run", EXPERIMENT, "--filter", "ukf", "--out", "out"], check=True)
    assert json.loads(Path("out/summary.json").read_text())["log_likelihood"] == result.summary["log_likelihood"]
    assert pandas.read_csv("out/estimates.csv", float_precision="round_trip").equals(result.estimates)


def test_a_frame_with_a_named_index_is_the_same_as_its_file(result):
    data = pandas.read_csv(SAMPLE / "subject-1.csv").set_index("time")
    assert filterhost.run(EXPERIMENT, data=data, filter="ukf").estimates.equals(result.estimates)


def test_keys_alone_give_the_exact_likelihood_and_nan_is_a_missing_reading(decay):
    data = exact_readings(0.25)
    data.loc[2, "y"] = numpy.nan
    found = filterhost.run(data=data, parameters={"k": numpy.float32(0.25)}, **decay)
    assert found.summary["log_likelihood"] == pytest.approx(-5 * numpy.log(0.1 * numpy.sqrt(2 * numpy.pi)))
    assert os.listdir() == ["decay.ant"]


def test_names_of_series_stay_text(decay):
    names = ["007", "-ctrl", "Zoë, left"]
    data = pandas.concat([exact_readings(0.5).assign(well=name) for name in names])
    found = filterhost.run(data={"file": data, "series": "well"}, **decay)
    assert list(found.estimates["series"].unique()) == names


def test_a_path_in_an_argument_is_relative_to_the_current_folder(result):
    shutil.copy(SAMPLE / "subject-1.csv", "mine.csv")
    assert filterhost.run(EXPERIMENT, data={"file": "mine.csv"}, filter="ukf").estimates.equals(result.estimates)


def test_fit_finds_the_rate(decay):
    found = filterhost.fit(data=exact_readings(0.3), fit={"k": {"min": 0.01, "max": 5}}, starts=2, **decay)
    assert found.summary["fit"]["k"]["estimate"] == pytest.approx(0.3, rel=1e-3)


def test_compare_has_a_row_for_each_filter():
    found = filterhost.compare(EXPERIMENT, filter=["ekf", "ukf"])
    assert sorted(found.comparison["filter"]) == ["ekf", "ukf"]


def test_simulate_follows_the_solution():
    path = filterhost.simulate(model="decay.ant", until=4, points=5, select=["X"])
    assert list(path.columns) == ["time", "X"]
    assert list(path["X"]) == pytest.approx(10 * numpy.exp(-0.5 * numpy.arange(5)), rel=1e-4)


def test_a_simulation_is_a_result_too(result):
    path = filterhost.simulate(model="decay.ant", until=4, points=5, seed=7, out="path.csv")
    path = pickle.loads(pickle.dumps(path))
    assert isinstance(path, filterhost.Simulation)
    assert path.summary["seed"] == 7
    assert path.trajectory.equals(pandas.read_csv("path.csv", float_precision="round_trip"))
    assert path.estimates is path.tables["trajectory"]
    assert "svg" in path._repr_html_()
    assert type(path.head()) is pandas.DataFrame
    result.save("kept")
    path.save("kept")
    assert list(filterhost.Result("kept").tables) == ["trajectory"]
    assert not Path("kept/estimates.csv").exists()


def test_every_table_of_the_folder_is_an_attribute(result):
    result.save("kept")
    for file in Path("kept").glob("*.csv"):
        assert list(getattr(result, file.stem).columns) == file.read_text().splitlines()[0].split(",")


def test_a_misspelt_key_gets_the_message_of_the_host():
    with pytest.raises(filterhost.InputError, match="process_noise"):
        filterhost.run(EXPERIMENT, proces_noise=None)


def test_a_model_that_blows_up_is_a_computation_error():
    Path("blow.ant").write_text("X' = X^2\nX = 1\n")
    with pytest.raises(filterhost.ComputationError):
        filterhost.simulate(model="blow.ant", until=5, points=6)


def test_the_error_of_one_series_holds_the_others(capsys):
    Path("blow.ant").write_text("X' = k*X^2\nX = 1\nk = 0\n")
    data = pandas.DataFrame({"well": ["calm", "wild"], "rate": [0, 1], "time": 5, "y": 1})
    with pytest.raises(filterhost.ComputationError, match="wild") as raised:
        filterhost.run(
            model="blow.ant",
            data={"file": data, "series": "well"},
            covariates={"k": "rate"},
            observe={"y": {"formula": "X", "sd": 1}},
        )
    assert list(raised.value.result.estimates["series"]) == ["calm"]
    assert "note: The series 'wild' failed" in capsys.readouterr().err


def test_a_saved_result_runs_again_without_its_frame(decay):
    found = filterhost.run(data=exact_readings(0.5), **decay)
    found.save("kept")
    assert filterhost.run("kept/experiment.yaml", out="kept").estimates.equals(found.estimates)


def test_a_fit_is_the_experiment_of_a_further_call(decay):
    fitted = filterhost.fit(data=exact_readings(0.3), fit=["k"], **decay)
    os.remove("decay.ant")
    further = filterhost.run(fitted, data=exact_readings(0.3).head(2), forecast=9)
    assert further.forecast["X"].iloc[-1] == pytest.approx(10 * numpy.exp(-0.3 * 9), rel=1e-3)
    assert filterhost.simulate(fitted, until=9)["X"].iloc[-1] == pytest.approx(10 * numpy.exp(-0.3 * 9), rel=1e-3)


def test_a_model_may_be_its_text():
    path = filterhost.simulate(model="X -> ; k*X\nX = 10; k = 0.25", until=4)
    assert path["X"].iloc[-1] == pytest.approx(10 * numpy.exp(-1), rel=1e-4)
    with pytest.raises(filterhost.InputError, match="^model.ant:2"):
        filterhost.simulate(model="X = 10\nX -> ; k*)", until=4)


@pytest.mark.parametrize("kind", ["bool", "boolean"])
def test_true_is_1_unless_it_names_a_series(decay, kind):
    data = pandas.concat([exact_readings(rate).assign(fast=rate == 1, arm=rate == 1) for rate in [0, 1]])
    data = data.astype({"fast": kind, "arm": kind})
    found = filterhost.run(data={"file": data, "series": "arm"}, covariates={"k": "fast"}, **decay)
    assert list(found.estimates["series"].unique()) == ["False", "True"]
    assert list(found.estimates["X"]) == pytest.approx(list(data["y"]), rel=1e-3)


def test_an_error_names_the_row_and_the_argument(decay):
    data = exact_readings(0.5).astype(object)
    data.iloc[3, 1] = "spilt"
    with pytest.raises(filterhost.InputError, match=r"^DataFrame, line 5 \(iloc\[3\]\): 'spilt'"):
        filterhost.run(data=data, **decay)
    with pytest.raises(filterhost.InputError, match="^population: "):
        filterhost.fit(data=exact_readings(0.5), population=["q"], **decay)


def test_save_replaces_a_result_but_not_the_files_of_the_user(result):
    result.save("kept")
    Path("kept/notes.txt").write_text("mine")
    result.save("kept")
    assert filterhost.Result("kept").summary == result.summary
    Path("kept/experiment.yaml").write_text("edited")
    with pytest.raises(filterhost.InputError, match="experiment.yaml"):
        result.save("kept")
    assert Path("kept/experiment.yaml").read_text() == "edited"
    assert Path("kept/notes.txt").read_text() == "mine"


def test_a_save_that_fails_leaves_the_earlier_result_whole(result):
    filterhost.simulate(model="decay.ant", until=4, points=5).save("kept")
    Path("kept/inputs").write_text("a file where the result needs a folder")
    before = {file: file.read_bytes() for file in Path("kept").rglob("*") if file.is_file()}
    with pytest.raises(filterhost.InputError, match="inputs' is in the way"):
        result.save("kept")
    assert {file: file.read_bytes() for file in Path("kept").rglob("*") if file.is_file()} == before


def test_a_notebook_shows_the_report_even_after_pickling(result):
    result.save("kept")
    frame = pickle.loads(pickle.dumps(result))._repr_html_()
    assert html.unescape(re.search('srcdoc="([^"]*)"', frame)[1]) == Path("kept/report.html").read_bytes().decode()


@pytest.mark.skipif(sys.platform != "linux", reason="finds the host in /proc")
def test_ctrl_c_stops_the_host():
    script = (
        "import filterhost, signal; signal.signal(signal.SIGINT, signal.default_int_handler);"
        "filterhost.compare(model='nfkb', filter='ekf,ukf', replicates=5000, threads=1)"
    )
    with subprocess.Popen([sys.executable, "-c", script], stderr=subprocess.PIPE, text=True) as python:
        children = Path(f"/proc/{python.pid}/task/{python.pid}/children")
        while python.poll() is None and not children.read_text():
            time.sleep(0.05)
        time.sleep(1)
        host = int(children.read_text())
        python.send_signal(signal.SIGINT)
        assert "KeyboardInterrupt" in python.communicate(timeout=60)[1]
    assert not Path(f"/proc/{host}").exists()


def test_a_notebook_interrupts_the_host_gently(monkeypatch):
    """There Ctrl-C reaches only Python, from another thread. Here it comes a moment after the first progress."""
    started = []

    class Noted(subprocess.Popen):
        def __enter__(self):
            started.append(self)
            return self

    interruption = threading.Timer(0.2, _thread.interrupt_main)
    monkeypatch.setattr(subprocess, "Popen", Noted)
    monkeypatch.setattr(sys, "stderr", mock.Mock(write=lambda line: interruption.ident or interruption.start()))
    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        filterhost.compare(model="nfkb", filter="ekf,ukf", replicates=5000, threads=1)
    signal.signal(signal.SIGINT, earlier)
    assert started[0].returncode == 130


def test_the_example_in_the_manual_runs():
    shutil.copytree(SAMPLE, "samples/theophylline")
    example = re.search(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(), re.DOTALL)[1]
    exec(example, {})
    assert "half_life" in filterhost.Result("subject-1").estimates


def test_the_population_in_the_manual_has_the_predictions_that_it_names():
    shutil.copytree(ROOT / "samples" / "new-patient", "samples/new-patient")
    names = {}
    exec(re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(), re.DOTALL)[1], names)
    study = names["study"]
    fitted = names["fitted"]

    def level(ka, clearance, volume):
        ke = clearance / volume
        shape = numpy.exp(-ke * study["time"]) - numpy.exp(-ka * study["time"])
        return list(study["dose"] / volume * ka / (ka - ke) * shape)

    medians = fitted.fit.set_index("name")["estimate"][["ka", "CL", "V"]]
    assert list(names["typical"].innovations["conc_predicted"]) == pytest.approx(level(*medians), rel=1e-3)
    own = fitted.individuals.set_index("series").loc[study["subject"].astype(str), ["ka", "CL", "V"]]
    assert list(fitted.innovations["conc_predicted"]) == pytest.approx(level(*own.to_numpy().T), rel=1e-3)
    assert names["own"].observables["time"].max() == 36
