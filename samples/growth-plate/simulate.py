"""Prints export.csv: readings that FilterHost simulates, laid out as a Tecan reader lays them out."""

import csv
import subprocess
from pathlib import Path

# The truth for each row of the plate. The blanks have no cells.
WILD_TYPE = {"mu": 0.8, "lag": 1.5, "K": 0.9}
ROWS = {
    "B": WILD_TYPE,
    "C": {**WILD_TYPE, "mu": 0.55},
    "D": {**WILD_TYPE, "lag": 4},
    "E": None,
    "F": None,
    "G": None,
}
COLUMNS = [2, 3, 4]
MEDIUM = 0.085
NOISE = 0.006
HOURS = 16
CYCLES = 33


def read_well(truth, seed):
    formula = f"N + {MEDIUM}" if truth else MEDIUM
    command = ["filterhost", "simulate", "--model", Path(__file__).with_name("lag.ant"), "--observe"]
    command += ["--until", HOURS, "--points", CYCLES, "--seed", seed]
    command += ["--set", f"observe.od={{formula: {formula}, sd: {NOISE}}}"]
    for name, value in (truth or {}).items():
        command += ["--set", f"parameters.{name}={value}"]
    table = subprocess.check_output([str(word) for word in command], text=True)
    return [f"{float(row['od']):.4f}" for row in csv.DictReader(table.splitlines())]


print("Comment,Simulated by FilterHost. No instrument measured these numbers.")
print("Mode,Absorbance")
print("Wavelength,600,nm")
print()
print("OD600")
print("Cycle Nr.", *range(1, CYCLES + 1), sep=",")
print("Time [s]", *[cycle * HOURS * 3600 // (CYCLES - 1) for cycle in range(CYCLES)], sep=",")
print("Temp. [°C]", *[37] * CYCLES, sep=",")
wells = [(row, column) for row in ROWS for column in COLUMNS]
for seed, (row, column) in enumerate(wells, start=1):
    print(f"{row}{column}", *read_well(ROWS[row], seed), sep=",")
