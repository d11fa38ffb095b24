"""Does each job that is named on standard input, and prints its CPU time in seconds.

It is run in the folder of a version of the package, so it uses only the first release's interface.
"""

import sys
import time
from functools import cache

import seatrial

load = cache(seatrial.load)
analysed = cache(seatrial.analyse)
JOBS = {
    "load": lambda trial, out: seatrial.load(trial),
    "in_memory": lambda trial, out: seatrial.analyse(load(trial), uncertainty=False).targets,
    "comparisons": lambda trial, out: seatrial.analyse(load(trial), uncertainty=False).comparisons,
    # The code is the hash of all else, so it needs every part of a result.
    "whole": lambda trial, out: seatrial.analyse(load(trial), uncertainty=False).code,
    "analyse": lambda trial, out: seatrial.analyse(load(trial)).code,
    "report": lambda trial, out: seatrial.save(analysed(trial), out),
    "plan": lambda trial, out: seatrial.plan(load(trial)),
    "savings": lambda trial, out: seatrial.savings(load(trial)),
}

for line in sys.stdin:
    job, example, repeats = line.split()
    start = time.process_time()
    for _ in range(int(repeats)):
        JOBS[job](f"trials/{example}", sys.argv[1])
    print((time.process_time() - start) / int(repeats), flush=True)
