"""Print the table of docs/kirchner2010.md."""

import numpy as np
import pandas as pd

from pepweave import prepare
from pepweave.analyses.similarity.distances import Distances
from pepweave.analyses.similarity.profiles import plexes_of, protein_table
from pepweave.simulate.cell_cycle import simulate_cell_cycle
from tests.helpers import real_matrix, shared

METHODS = {"default": {}, "preset": {"preset": "kirchner2010"}, "pcp": {"distance": "pcp"}}
METHODS |= {
    f"{option}: false": {"distance": {"method": "whitened", option: False}}
    for option in ("robust", "whiten", "shrink", "relative")
}


def mean_average_precision(matrix, groups, *, only_listed, **keys):
    """Each protein of a group is the reference in turn. One that the method drops is a miss."""
    result = prepare(matrix, **{"type": "similarity", "references": ["any"]} | keys)
    distance = result.analysis.variants[0].final["distance"]
    profiles = result.steps["clustered" if distance["method"] == "mallows" else "tested"]
    distances = Distances(plexes_of(profiles), **distance)
    labels = protein_table(profiles)["protein"].map(groups).to_numpy()
    total = 0
    for row in np.flatnonzero(pd.notna(labels)):
        others = (np.arange(len(labels)) != row) & (pd.notna(labels) | (not only_listed))
        order = np.argsort(distances.to(np.array([row]))[others])
        found = np.flatnonzero(labels[others][order] == labels[row]) + 1
        total += (np.arange(1, len(found) + 1) / found).sum() / ((groups == labels[row]).sum() - 1)
    return total / len(groups)


def organelles(**keys):
    matrix = real_matrix("profile_hyperlopit_psm")
    markers = pd.read_csv(shared("data", "profile_hyperlopit_psm", "truth.tsv"), sep="\t").set_index("protein")["group"]
    complete = matrix.features["protein"][matrix.observed.all(axis=1)].value_counts()
    return mean_average_precision(matrix, markers[complete.reindex(markers.index) >= 2], only_listed=True, **keys)


def cell_cycle(studies=3, channels=4, **keys):
    simulated = [simulate_cell_cycle(np.random.default_rng([7, seed]), channels=channels) for seed in range(studies)]
    programs = [each.truth.query("program != ''").set_index("protein")["program"] for each in simulated]
    pairs = zip(simulated, programs, strict=True)
    return np.mean([mean_average_precision(each.matrix, groups, only_listed=False, **keys) for each, groups in pairs])


if __name__ == "__main__":
    rows = {
        name: {"hyperLOPIT": organelles(**keys), "4": cell_cycle(**keys), "10": cell_cycle(channels=10, **keys)}
        for name, keys in METHODS.items()
    }
    print(pd.DataFrame(rows).T.round(3).to_markdown())
