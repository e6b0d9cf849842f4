"""How good the recommended variant really is. `python -m tests.benchmarks.recommendation` prints the docs' table."""

import sys

import pandas as pd

from pepweave import prepare
from tests.benchmarks.accuracy import SPIKE_INS, score_table, study_keys
from tests.helpers import real_matrix

GRID = {
    "normalization": ["none", "median", "mode"],
    "imputation": ["none", "downshift"],
    "statistics": ["welch_t", "moderated_t"],
}


def scored_grid(name, *, seed=1):
    """The comparison, which sees no truth, and beside it each variant's average precision against the truth."""
    result = prepare(real_matrix(name), seed=seed, **study_keys(name), **GRID)
    table = result.tables["comparison"].set_index("variant")
    return table.assign(
        real=[score_table(name, result.variants[each]["differential"])["average_precision"] for each in table.index]
    )


def summary(table):
    (chosen,), real = table.index[table["recommended"]], table["real"]
    return {
        "Recommended": chosen,
        "Its precision": real[chosen],
        "Best": real.idxmax(),
        "Behind by": round(real.max() - real[chosen], 3),
        "Worst is behind by": round(real.max() - real.min(), 3),
        "Rank correlation": round(real.rank().corr(table["average_precision"].rank()), 2),
    }


def spike_ins(*, seed=1):
    return pd.DataFrame.from_dict({name: summary(scored_grid(name, seed=seed)) for name in SPIKE_INS}, orient="index")


if __name__ == "__main__":
    print(spike_ins(seed=int(sys.argv[1]) if sys.argv[1:] else 1).to_markdown())
