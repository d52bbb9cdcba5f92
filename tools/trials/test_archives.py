"""What a user does with an archive, on each platform. The numbers are compared with those of Linux x64."""

import csv
import json
import math
import shutil
from pathlib import Path

import pytest

from conftest import ROOT

SAMPLE = "samples/theophylline"
UKF = ["run", f"{SAMPLE}/experiment.yaml", "--filter", "ukf"]
OLD_RELEASE = ROOT / "tests" / "fixtures" / "release-1-binaries"

# Instruction sets round differently, and may then choose other steps. This is ten times the solver's tolerance.
AGREEMENT = 1e-5


def summary(folder):
    return json.loads(Path(folder, "summary.json").read_text())


def table(text):
    return list(csv.DictReader(text.splitlines()))


def assert_same_estimates(folder, reference):
    """Each column is judged against its own largest value, since some decay to nothing."""
    found = table(Path(folder, "estimates.csv").read_text())
    wanted = table(Path(reference, "estimates.csv").read_text())
    assert len(found) == len(wanted) > 0
    largest = 0
    for name in wanted[0].keys() - {"series"}:
        scale = max(abs(float(row[name])) for row in wanted) or 1
        largest = max(largest, *(abs(float(a[name]) - float(b[name])) / scale for a, b in zip(found, wanted)))
    print(f"largest difference: {largest:.1e}")
    assert largest < AGREEMENT


def test_the_example_of_the_readme_runs_from_the_archive(host):
    assert "includedFrameworks" in (host.folder / "filterhost.runtimeconfig.json").read_text()
    output = host.run("run", f"{SAMPLE}/experiment.yaml", cwd=host.folder).stdout
    assert "half_life" in output
    last = table((host.folder / "results/theophylline/estimates.csv").read_text())[-1]
    assert float(last["half_life"]) == pytest.approx(12.4, abs=0.5)


@pytest.mark.parametrize(
    "arguments",
    [
        [*UKF, "--smooth"],
        ["run", f"{SAMPLE}/all-subjects.yaml", "--filter", "ekf", "--diagnostic", "whiteness"],
        ["run", f"{SAMPLE}/experiment.yaml", "--filter", "enkf"],
        ["run", "--model", "nfkb", "--filter", "ekf"],
    ],
    ids=["ukf", "series", "enkf", "nfkb"],
)
def test_a_run_here_is_repeated_on_linux_x64_from_its_folder(host, native, arguments):
    host.run(*arguments, "--out", "résultat 1")
    native.run("run", "résultat 1/experiment.yaml", "--out", "again")
    assert_same_estimates("résultat 1", "again")
    for name in summary("résultat 1")["files"]:
        assert "\\" not in name
        assert b"\r" not in Path("résultat 1", name).read_bytes()


def test_a_fit_finds_the_same_values(host, native):
    host.run("fit", f"{SAMPLE}/fit.yaml", "--starts", "2", "--out", "here")
    native.run("fit", "here/unfitted.yaml", "--out", "there")
    assert summary("here")["log_likelihood"] == pytest.approx(summary("there")["log_likelihood"], rel=AGREEMENT)
    for name, fitted in summary("there")["fit"].items():
        assert summary("here")["fit"][name]["estimate"] == pytest.approx(fitted["estimate"], rel=AGREEMENT**0.5)


def test_a_stream_resumes_from_its_checkpoint_also_on_linux_x64(host, native):
    lines = Path(SAMPLE, "subject-1.csv").read_text().splitlines()
    command = ["stream", f"{SAMPLE}/experiment.yaml", "--filter", "ukf"]
    whole = table(native.run(*command, rows="\n".join(lines)).stdout)
    host.run(*command, "--checkpoint", "état.bin", rows="\r\n".join(lines[:6]))
    shutil.copy("état.bin", "copy.bin")
    for resumer, checkpoint in [(host, "état.bin"), (native, "copy.bin")]:
        rest = table(resumer.run(*command, "--checkpoint", checkpoint, rows="\r\n".join(lines)).stdout)
        assert [row["time"] for row in rest] == [row["time"] for row in whole[5:]]
        assert float(rest[-1]["ke"]) == pytest.approx(float(whole[-1]["ke"]), rel=AGREEMENT)


def test_a_dropped_in_plugin_gives_its_exact_answer(host):
    """The plugin was compiled for release 1. Its two innovations are 2 and 15/8, with the variances 2 and 15/8."""
    Path("data.csv").write_text("time,y\n1,6\n2,4.375\n")
    command = ["run", "--model", "old-decay", "--filter", "old-kalman", "--data", "data.csv", "--json"]
    host.run(*command, code=2)
    dropped = host.folder / "plugins" / "Old plugin é"
    shutil.copytree(OLD_RELEASE / "plugin", dropped)
    try:
        found = json.loads(host.run(*command).stdout)
    finally:
        shutil.rmtree(dropped)
    exact = sum(-(math.log(2 * math.pi * value) + value) / 2 for value in [2, 15 / 8])
    assert found["log_likelihood"] == pytest.approx(exact, rel=AGREEMENT)


def test_every_plugin_is_accepted_and_one_passes_its_checks_without_openssl(host, monkeypatch):
    Path("libssl.so.3").touch()  # The loader finds this first, and gives up.
    monkeypatch.setitem(host.environment, "LD_LIBRARY_PATH", str(Path.cwd()))
    host.run(*UKF)
    assert json.loads(host.run("list", "plugins", "--json").stdout)["rejected"] == []
    assert "pass" in host.run("verify", "kf").stdout


def test_a_workbook_gives_the_numbers_of_its_csv(host):
    shutil.copytree(ROOT / "tests" / "faults" / "xlsx-strict", "case")
    host.run("run", "case/experiment.yaml", "--out", "workbook")
    host.run("run", "case/experiment.yaml", "--data", "case/clean.csv", "--out", "text")
    assert Path("workbook/estimates.csv").read_bytes() == Path("text/estimates.csv").read_bytes()


def test_text_goes_in_and_out_as_utf8(host):
    assert "'Größe κ.yaml'" in host.run("run", "Größe κ.yaml", code=2).stderr
    assert "Größe κ" in host.run(*UKF, "--out", "Größe κ").stdout


def test_a_result_is_replaced_from_inside_and_the_files_of_the_user_stay(host):
    host.run(*UKF, "--smooth", "--out", "out")
    Path("out/notes.txt").write_text("mine")
    shutil.copy(f"{SAMPLE}/subject-1.csv", "SUBJECT-1.csv")  # Its copy differs from the old one only in letter case.
    host.run("run", f"../../{SAMPLE}/experiment.yaml", "--filter", "ekf", "--data", "../../SUBJECT-1.csv",
             "--out", "..", cwd="out/figures")
    present = {file.relative_to("out").as_posix() for file in Path("out").rglob("*") if file.is_file()}
    assert present == {*summary("out")["files"], "summary.json", "notes.txt"}
    assert "smoothed.csv" not in present
