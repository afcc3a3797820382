"""The time and memory of `floor` on the paper's code, against simulating its rate at 0.003."""

import json
import resource
import subprocess
import sys
import time

COMMAND = [sys.executable, "-m", "ldpcforge.cli"]
CROSSOVERS = "0.003,0.01,0.001,0.0001"


def run(*words):
    began = time.perf_counter()
    done = subprocess.run([*COMMAND, *words, "--json"], capture_output=True, check=True)
    return json.loads(done.stdout), time.perf_counter() - began


if __name__ == "__main__":
    run("floor", "tanner-155", "--crossover", "0.01", "--work", "0.1")  # This compiles.
    floor, seconds = run("floor", "wdy-8000", "--crossover", CROSSOVERS)
    peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024
    for point in floor["points"]:
        print(f"{point['crossover']:g}: {point['fer']:.2e}, {point['trust']}")
    plain, _ = run("simulate", "wdy-8000", "--crossover", "0.003", "--frames", "1e7")
    [point] = plain["points"]
    needed = 100 / floor["points"][0]["fer"] * point["seconds"] / point["frames"]
    print(f"{seconds:.0f} s and {peak:.0f} MB; 100 errors at 0.003 would take simulate")
    print(f"{needed / 3600:.1f} hours, {needed / seconds:.0f} times as long")
