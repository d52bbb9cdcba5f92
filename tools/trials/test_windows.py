"""What only Windows does. Wine keeps its rules for sharing files."""

import contextlib
import subprocess
from pathlib import Path

import pytest

UKF = ["run", "samples/theophylline/experiment.yaml", "--filter", "ukf"]


@pytest.fixture
def windows(unpack):
    return unpack("win-x64")


@contextlib.contextmanager
def open_in_excel(windows, file, redirection="<"):
    """Excel forbids renaming a file, as cmd does for its input, and may write to it, as cmd does with `2>>`."""
    Path("long.txt").write_text("held\n" * 100_000)  # The holder waits until this has been read from its pipe.
    command = ["wine", "cmd", "/c", f"cmd /c type long.txt {redirection} {file}"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=windows.environment) as holder:
        try:
            assert b"held" in holder.stdout.readline()
            yield
            assert holder.poll() is None
        finally:
            holder.stdout.read()


def contents(folder):
    return {file.relative_to(folder): file.read_bytes() for file in Path(folder).rglob("*") if file.is_file()}


@pytest.mark.parametrize("file", ["estimates.csv", "inputs\\subject-1.csv"])
def test_an_open_result_is_reported_before_the_work(windows, file):
    windows.run(*UKF, "--out", "out")
    before = contents("out")
    with open_in_excel(windows, f"out\\{file}"):
        assert f"{file}' is open in another program" in windows.run(*UKF, "--smooth", "--out", "out", code=2).stderr
    assert contents("out") == before
    assert not Path("out-2").exists()
    windows.run(*UKF, "--smooth", "--out", "out")
    assert Path("out/smoothed.csv").exists()


def test_a_result_that_is_opened_during_the_work_stays_and_the_new_one_goes_beside_it(windows):
    windows.run(*UKF, "--out", "out")
    windows.run(*UKF, "--smooth", "--out", "computed")
    before = contents("out")
    with open_in_excel(windows, "out\\innovations.csv"):
        assert "out-2'" in windows.run("copy", "computed", "out", code=2).stderr  # the saving alone
    assert contents("out") == before
    assert contents("out-2") == contents("computed")


def test_an_open_csv_of_a_simulation_stays_and_the_new_one_goes_beside_it(windows):
    Path("path.csv").write_text("old")
    with open_in_excel(windows, "path.csv"):
        assert "path-2.csv" in windows.run("simulate", "--model", "altitude", "--out", "path.csv", code=2).stderr
    assert Path("path.csv").read_text() == "old"
    assert Path("path-2.csv").read_text().startswith("time,")


def test_open_data_can_be_read(windows):
    with open_in_excel(windows, "samples\\theophylline\\subject-1.csv", "2>>"):
        careless = ["wine", "cmd", "/c", "type samples\\theophylline\\subject-1.csv"]
        assert b"time" not in subprocess.run(careless, capture_output=True, env=windows.environment).stdout
        windows.run(*UKF)


@pytest.mark.parametrize("folder", ["Q:\\results", "what?", "NUL"])
def test_an_impossible_folder_is_refused(windows, folder):
    assert "cannot be written" in windows.run(*UKF, "--out", folder, code=2).stderr
