"""Runs the R code of the manual, as the pages have it, with the Linux archive on the path."""

import json
import os
import re
import shutil
from pathlib import Path

import pytest

from conftest import ROOT


def blocks(page, language):
    found = re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(), re.DOTALL)
    assert found, f"{page} has no block of {language}."
    return found


def run_r(native, code, exit_code=0):
    Path("example.R").write_text(code)
    path = f"PATH={native.folder}:{os.defpath}"
    return native.start(["/usr/bin/env", path, shutil.which("Rscript", path=os.defpath), "example.R"], exit_code)


def test_the_example_for_embedding_reads_the_numbers_of_the_console(native):
    report = "cat(jsonlite::toJSON(list(summary$log_likelihood, estimates), auto_unbox = TRUE, digits = NA))"
    output = run_r(native, "".join(blocks("embedding.md", "r")) + report).stdout
    log_likelihood, rows = json.loads(output)

    direct = json.loads(native.run("run", "--model", "nfkb", "--filter", "ukf", "--out", "direct", "--json").stdout)
    header, *lines = Path("direct/estimates.csv").read_text().splitlines()
    assert log_likelihood == pytest.approx(direct["log_likelihood"], rel=1e-12)
    assert len(rows) == len(lines) > 0
    last = dict(zip(header.split(","), map(float, lines[-1].split(","))))
    assert rows[-1] == pytest.approx(last, rel=1e-12)


def test_the_page_for_r_prints_what_it_shows(native):
    output = run_r(native, "".join(blocks("r.md", "r"))).stdout
    assert output.split() == "".join(blocks("r.md", "text")).split()
    assert Path("Rplots.pdf").stat().st_size > 0


def test_the_fit_on_the_page_is_that_of_r_itself(native):
    """With a constant noise level, least squares gives the same values. R's model has the clearance ke V."""
    check = """
    own <- nls(conc ~ SSfol(Dose, Time, lKe, lKa, lCl), subject)
    cat("\\n", exp(coef(own)), sqrt(mean(resid(own)^2)), constants[c("ke", "ka", "V", "noise"), "estimate"])
    """
    output = run_r(native, "".join(blocks("r.md", "r")) + check).stdout
    ke, ka, clearance, noise, *found = map(float, output.splitlines()[-1].split())
    assert found == pytest.approx([ke, ka, clearance / ke, noise], rel=1e-3)


def test_bad_input_stops_r_with_the_message(native):
    errors = run_r(native, blocks("r.md", "r")[0] + 'filterhost("run", "no such.yaml")', exit_code=1).stderr
    assert "There is no file 'no such.yaml'" in errors
