"""The mixed models beside R's lmerTest, and on large studies: one thread, simulated values, processor time."""

import resource
import subprocess
import sys
import time
from dataclasses import replace
from itertools import combinations

import numpy as np
from threadpoolctl import threadpool_limits

from pepweave import prepare
from pepweave.models.fit import fit_contrasts
from tests.benchmarks.measure import Figure, speed_ratio
from tests.helpers import ROOT, small_matrix
from tests.reference.lmer_cases import ask_r, need_lmer, simulated_case

PROTEINS, IN_R = 10_000, 100


def beside_r(name):
    """The same t-tests on both sides; ours has an F-test too."""
    case = simulated_case(name, PROTEINS)
    matrix, model, start = case.matrix(), case.model(), time.process_time()
    fit_contrasts(matrix, model, method="linear")
    ours = time.process_time() - start
    theirs = float(ask_r(replace(case, values=case.values[:IN_R]), "time")[1]) * PROTEINS / IN_R
    return speed_ratio(f"REML with {case.terms}, 10,000 x 48", ours=ours, theirs=theirs, at_least=100)


def study(rows, subject, condition):
    rng = np.random.default_rng(0)
    own, noise = 0.3 * rng.lognormal(0, 0.5, (2, rows, 1))
    values = own * rng.normal(size=(rows, subject.max() + 1))[:, subject]
    values += rng.normal(20, 2, (rows, 1)) + noise * rng.normal(size=values.shape)
    values[rng.random(values.shape) < 0.15] = np.nan
    return small_matrix(values, subject=[f"s{each}" for each in subject], condition=[f"c{each}" for each in condition])


def many_subjects(**keys):
    subject = np.arange(200) // 4
    return prepare(study(PROTEINS, subject, subject % 2), design="~ condition + (1 | subject)", **keys)


def many_contrasts(repeats, **keys):
    """Each condition has three subjects."""
    subject = np.arange(120 * repeats) // repeats
    pairs = {f"c{b}_vs_c{a}": {"numerator": f"c{b}", "denominator": f"c{a}"} for a, b in combinations(range(40), 2)}
    return prepare(study(400, subject, subject % 40), contrasts=pairs, **keys)


# Each study, and its limits in seconds and GB.
LARGE = {
    "`linear`, 10,000 x 200 with 50 subjects": (lambda: many_subjects(statistics="linear"), 60, 2),
    "The default, 10,000 x 200 with 50 subjects": (many_subjects, 60, 2),
    "The default, 400 x 120 with 780 contrasts": (lambda: many_contrasts(1), None, 1),
    "The default, 400 x 240 with 780 contrasts and 120 subjects": (
        lambda: many_contrasts(2, design="~ condition + (1 | subject)"),
        None,
        1,
    ),
}


def alone(name):
    """In a process of its own, so that the peak of memory is this study's."""
    command = [sys.executable, "-m", "tests.benchmarks.bench_mixed", name]
    seconds, memory = map(float, subprocess.check_output(command, cwd=ROOT).split())
    _, longest, largest = LARGE[name]
    return Figure(name, seconds, "s", at_most=longest), Figure(f"{name}, memory", memory, "GB", at_most=largest)


def run():
    for name in LARGE:
        yield from alone(name)
    need_lmer()
    with threadpool_limits(1):
        figures = [beside_r(name) for name in ("crossed", "nested")]
    yield from figures


if __name__ == "__main__":
    with threadpool_limits(1):
        start = time.process_time()
        assert LARGE[sys.argv[1]][0]().tables["differential"]["p_value"].notna().mean() > 0.9
    print(time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9)
