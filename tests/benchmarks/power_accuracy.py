"""The power that pilots predict, beside that measured in other studies: `python -m tests.benchmarks.power_accuracy`."""

import numpy as np
import pandas as pd
from scipy.special import expit

import pepweave
from pepweave.assessment.comparison.gaps import Curve
from pepweave.matrix import Matrix
from pepweave.simulate.label_free import punch_gaps, simulate_study
from tests.helpers import real_matrix

CHANGES = (0.585, 1.0)
SHARE = 0.1
SUBJECTS = {"design": "~ condition + (1 | subject)"}
# The pilot's replicates and the next study's, how both are simulated, and how they are analysed.
SIMULATED = {
    "default": (4, 10, {}, {}),
    "fewer than the pilot": (12, 4, {}, {}),
    "40% gaps": (4, 10, {"missing": 0.4}, {}),
    "5% outliers, 5% wrong peptides": (4, 10, {"outliers": 0.05, "misidentified": 0.05}, {}),
    "pairs": (4, 10, {"paired": True}, {"design": "~ condition + subject"}),
    "3 injections of each subject": (4, 10, {"technical_replicates": 3}, SUBJECTS),
    "student_t": (4, 10, {}, {"statistics": "student_t"}),
    "multiple imputation": (4, 10, {}, {"statistics": "moderated_t", "imputation": {"method": "normal", "draws": 5}}),
}


def predicted(pilot, replicates, **keys):
    table = pepweave.prepare(pilot, **keys).tables["power"]
    return table[table["replicates"] == replicates].set_index("log2_fc")["power"]


def shifts(study, change, rng):
    """What to add to the values of the second group, half up and half down, and the proteins that it changes."""
    codes, proteins = pd.factorize(study.features["protein"])
    chosen = rng.permutation(len(proteins))[: round(SHARE * len(proteins))]
    effects = np.zeros(len(proteins))
    effects[chosen] = np.resize([change, -change], len(chosen))
    return np.outer(effects[codes], pd.factorize(study.samples["condition"])[0]), proteins[chosen]


def found(study, values, planted, **keys):
    seen = ~np.isnan(values).all(axis=1)
    matrix = Matrix.of(values[seen], study.features.loc[seen, ["feature", "protein"]], study.samples)
    table = pepweave.prepare(matrix, **keys).tables["differential"]
    return table.loc[table["id"].isin(planted), "significant"].mean()


def two_groups(matrix, columns):
    sheet = pd.DataFrame({"sample": matrix.samples["sample"].to_numpy()[columns]})
    sheet["condition"] = np.repeat(["a", "b"], len(columns) // 2)
    seen = ~np.isnan(matrix.values[:, columns]).all(axis=1)
    return Matrix.of(matrix.values[np.ix_(seen, columns)], matrix.features.loc[seen, ["feature", "protein"]], sheet)


def covid_trials(rounds, seed=1, *, thinned=True):
    """Each round draws a pilot of 4 + 4 patients with COVID-19, and 10 + 10 others, in random groups."""
    rng, matrix = np.random.default_rng(seed), real_matrix("cohort_covid_plasma")
    patients = np.flatnonzero(matrix.samples["outcome"] == "covid")
    rows = []
    for _ in range(rounds):
        drawn = rng.permutation(patients)
        power, study = predicted(two_groups(matrix, drawn[:8]), 10), two_groups(matrix, drawn[8:28])
        curve = Curve.of(study.values)
        for change in CHANGES:
            shift, planted = shifts(study, change, rng)
            changed = study.values + shift
            # A value that is lowered is also less often detected, by the study's own curve.
            lost = rng.random(shift.shape) > expit(curve.log_odds(changed)) / expit(curve.log_odds(study.values))
            with_losses = found(study, np.where(lost, np.nan, changed), planted) if thinned else np.nan
            rows.append((change, power[change], with_losses, found(study, changed, planted)))
    return pd.DataFrame(rows, columns=["log2_fc", "predicted", "gaps_follow", "gaps_stay"])


def simulated_trial(case, rng, changes=CHANGES, proteins=1000):
    """For each change, the predicted and the measured power."""
    before, after, options, keys = SIMULATED[case]
    options = {"proteins": proteins, "changed": 0, "biological_sd": 0.4, "missing": 0.15} | options
    pilot, study = (simulate_study(rng, replicates=each, **options) for each in (before, after))
    power, rows = predicted(pilot.matrix, after, **keys), []
    for change in changes:
        shift, planted = shifts(study.matrix, change, rng)
        values = punch_gaps(study.complete + shift, options["missing"], rng)
        rows.append((case, change, power[change], found(study.matrix, values, planted, **keys)))
    return pd.DataFrame(rows, columns=["case", "log2_fc", "predicted", "measured"])


if __name__ == "__main__":
    trials = covid_trials(20)
    for name in ("gaps_follow", "gaps_stay"):  # one study's power is noisy, so a pilot is set against the mean of all
        trials[f"error_{name}"] = (trials["predicted"] - trials.groupby("log2_fc")[name].transform("mean")).abs()
    print((100 * trials.groupby("log2_fc").mean()).round(1).to_string())
    generator = np.random.default_rng(1)
    simulated = pd.concat([simulated_trial(case, generator, [1.0]) for case in SIMULATED for _ in range(2)])
    print((100 * simulated.groupby(["case", "log2_fc"], sort=False).mean()).round())
