"""Measure ferryfit against its speed targets, as ratios within one run.

Usage: python benchmarks/speed.py [--repeats N] [--small]. Needs Linux or macOS, for peak memory.
The vessels and briefs are synthetic, and live in a temporary folder, which needs 5 GB.
"""

import argparse
import compileall
import csv
import os
import platform
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import ferryfit as package

# `import statsmodels` alone loads next to nothing; these are the modules that hold the tools.
IMPORTS = "import pandas, statsmodels.api, sklearn.model_selection, pandera.pandas, duckdb, typer"
BARE_IMPORTS = "import pandas, statsmodels, sklearn, pandera, duckdb, typer"
SWEEP = "--family VM,VC --passengers 510:1000:10 --cars 150 --service-speed-kn 30.1:40:0.1"
ROUTE = (
    "--family PC --passengers 151:250:1 --service-speed-kn 20.4:30:0.4 --engine diesel,battery "
    "--propulsor waterjet,propeller --route-nm 12 --crossings-per-year 4000 "
    "--best required_fare_usd"
)
TIME_LOADING = """
import time; start = time.perf_counter()
from ferryfit.coefficients import load; load("fits/releases/1.2.0")
print(time.perf_counter() - start)
"""
TIME_CURVE = """
import time, numpy; from ferryfit.coefficients import load
from ferryfit.engine.hydrodynamics.speed_power_curve import hull_from, power_curve
start = time.perf_counter()
power_curve(hull_from(14.9, 3.2, 0.8, 12.44), load(), "npl", numpy.linspace(4, 22, 50), 3)
print(time.perf_counter() - start)
"""


class Run(NamedTuple):
    seconds: float
    peak_gb: float


def run(folder: Path, *arguments: str) -> Run:
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, *arguments],
        cwd=folder,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"Failed: {' '.join(arguments)}")
    return Run(
        time.perf_counter() - start, usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e6)
    )


def ferryfit(line: str) -> list[str]:
    return ["-m", "ferryfit", *line.split()]


def write_ships(path: Path, count: int, columns: int) -> None:
    """The first four columns make a brief, and all of them a vessel."""
    chance = random.Random(count)
    header = (
        "family passengers cars service_speed_kn code loa_m lwl_m beam_m draught_m "
        "passenger_area_m2 vehicle_area_m2 installed_power_kw"
    )
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(header.split()[:columns])
        for number in range(count):
            family = chance.choice(["PM", "PC", "VM", "VC"])
            cars = chance.randint(60, 300) if family[0] == "V" else 0
            passengers, speed = (
                chance.randint(450, 1200) if cars else chance.randint(150, 450),
                chance.uniform(28, 40),
            )
            seats, garage = passengers * (1.4 if cars else 0.75), cars * chance.uniform(10, 13)
            deck = (
                400 + 0.5 * seats + 0.35 * garage if cars else 130 + 0.7 * seats
            ) * chance.uniform(0.9, 1.1)
            beam = (deck / (5 if family[1] == "M" else 3.2) / chance.uniform(0.9, 1.1)) ** 0.5
            lwl = deck / beam
            sizes = [
                lwl * chance.uniform(1.08, 1.18),
                lwl,
                beam,
                beam / chance.uniform(5, 8),
                seats,
                garage,
                0.01 * deck * speed**2,
            ]
            row = [
                family,
                passengers,
                cars,
                f"{speed:.1f}",
                f"{family}{1000 + number}",
                *(f"{x:.2f}" if x else "" for x in sizes),
            ]
            writer.writerow(row[:columns])


def seconds_printed(folder: Path, code: str, repeats: int) -> float:
    return min(
        float(subprocess.check_output([sys.executable, "-c", code], cwd=folder))
        for _ in range(repeats)
    )


def measure(folder: Path, repeats: int) -> None:
    # pip compiles what it installs, but not an editable checkout.
    compileall.compile_dir(Path(package.__file__).parent, quiet=1)
    run(folder, *ferryfit("init ."))
    write_ships(folder / "briefs.csv", 10_000, 4)
    with_engine = "design --briefs briefs.csv --range-nm 15 --engine"
    commands = {
        "imports": (["-c", IMPORTS], None),
        "bare imports": (["-c", BARE_IMPORTS], None),
        "refit, with report": (ferryfit("refit"), 2.2),
        "--help": (ferryfit("--help"), 0.25),
        "one design": (
            ferryfit("design --family VC --passengers 650 --cars 150 --service-speed-kn 36"),
            0.25,
        ),
        "10,000 briefs to JSON": (ferryfit("design --briefs briefs.csv --json"), 1),
        "10,000 briefs to CSV": (ferryfit("design --briefs briefs.csv"), 1),
        "a sweep of 10,000": (ferryfit(f"sweep {SWEEP}"), 1),
        "the same with a route": (ferryfit(f"sweep {ROUTE}"), 1),
        "10,000 with diesels": (ferryfit(f"{with_engine} diesel"), None),
        "10,000 with batteries": (ferryfit(f"{with_engine} battery"), None),
    }
    # In rounds, so that a busy moment falls on every command alike.
    rounds = [
        {name: run(folder, *line).seconds for name, (line, _) in commands.items()}
        for _ in range(repeats)
    ]
    best = {name: min(each[name] for each in rounds) for name in commands}
    print(f"{'':24}{'seconds':>8}{'/ imports':>11}{'/ bare':>8}{'target':>8}")
    for name, (_, target) in commands.items():
        full, bare = best[name] / best["imports"], best[name] / best["bare imports"]
        print(f"{name:24}{best[name]:8.2f}{full:11.2f}{bare:8.2f}{target or '':>8}")
    batteries = best["10,000 with batteries"] / best["10,000 with diesels"]
    print(f"Batteries / diesels: {batteries:.2f} (target 2)")
    print(
        f"Import and load a release: {1000 * seconds_printed(folder, TIME_LOADING, repeats):.0f} "
        "ms (target 50)"
    )
    print(
        f"50 speeds in shallow water: {seconds_printed(folder, TIME_CURVE, repeats):.2f} s "
        "(target 1)"
    )


def measure_large(folder: Path) -> None:
    write_ships(folder / "briefs.csv", 999_000, 4)
    for output in ("designs.csv", "designs.json"):
        done = run(folder, *ferryfit(f"design --briefs briefs.csv --output {output}"))
        (folder / output).unlink()
        print(f"999,000 briefs to {output}: {done.seconds:.0f} s, {done.peak_gb:.2f} GB (target 2)")

    fleets = {}
    for count in (10_000, 100_000):
        write_ships(folder / "data_raw/vessels/synthetic.csv", count, 99)
        fleets[count] = run(folder, *ferryfit("refit"))
        report_mb = (folder / "fits/candidate/report.html").stat().st_size / 1e6
        print(
            f"refit of {count:,} vessels: {fleets[count].seconds:.1f} s, "
            f"{fleets[count].peak_gb:.2f} GB, report {report_mb:.1f} MB"
        )
    print(
        f"100,000 / 10,000: {fleets[100_000].seconds / fleets[10_000].seconds:.1f} (target 10, "
        "under 2 GB)"
    )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--small", action="store_true", help="leave out the largest tables")
    options = parser.parse_args()
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as temporary:
        measure(Path(temporary), options.repeats)
        if not options.small:
            measure_large(Path(temporary))
