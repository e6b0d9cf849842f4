"""The default's error rates in the designs that people run. `make accuracy` prints the table of docs/accuracy.md.

In each study a tenth of the proteins get a planted change, and all others are nulls. Simulated proteins differ in each
of their variance components. Real patients come from the plasma cohort, and are put into groups at random.
"""

from dataclasses import replace
from functools import cache

import numpy as np
import pandas as pd

from pepweave import prepare
from pepweave.matrix import Matrix
from pepweave.simulate.label_free import punch_gaps, simulate_study
from tests.benchmarks.drift import drift_of, sheet_in_order, study
from tests.helpers import real_matrix, shared

CONTRAST = {"contrasts": {"effect": {"numerator": "b", "denominator": "a"}}}


def sheet_of(**columns):
    sheet = pd.DataFrame(columns).astype("str")
    return sheet.assign(sample=[f"s{number}" for number in range(len(sheet))])[["sample", *columns]]


def deviations(rng, matrix, levels, sd):
    """A random effect for each level and protein, whose size differs between proteins."""
    proteins, codes = pd.factorize(matrix.features["protein"])[0], pd.factorize(pd.Series(levels))[0]
    sizes = sd * rng.lognormal(0, 0.5, (proteins.max() + 1, 1))
    return (sizes * rng.standard_normal((proteins.max() + 1, codes.max() + 1)))[np.ix_(proteins, codes)]


def simulated(rng, sheet, *, sd=0.15, missing=0.2, **terms):
    """Peptides with technical noise, and for each named column of the sheet a random effect of that size."""
    options = {"conditions": ["a"], "replicates": len(sheet), "changed": 0, "biological_sd": 0, "missing": 0}
    matrix = simulate_study(rng, proteins=1000, mean_peptides=3, **options).matrix
    values = matrix.values + deviations(rng, matrix, sheet["sample"], 1.0) * sd
    values += sum(deviations(rng, matrix, sheet[column], size) for column, size in terms.items())
    return Matrix.of(punch_gaps(values, missing, rng), matrix.features, sheet)


@cache
def cohort():
    matrix = real_matrix("cohort_covid_plasma")
    return matrix.take_samples((matrix.samples["outcome"] == "covid").to_numpy())


def patients(rng, sheet):
    drawn = cohort().take_samples(rng.choice(len(cohort().samples), len(sheet), replace=False))
    return replace(drawn, samples=sheet)


def with_real_subjects(rng, matrix):
    """Each subject also gets the deviations of one more patient's proteins, at a size that differs between proteins."""
    subjects, proteins = pd.factorize(matrix.samples["subject"])[0], matrix.features["protein"].to_numpy()
    centred = pd.DataFrame(cohort().values).pipe(lambda values: values.sub(values.mean(axis=1), axis=0))
    own = centred.iloc[:, rng.choice(centred.shape[1], subjects.max() + 1, replace=False)].groupby(proteins).mean()
    own = own.fillna(0).mul(1.5 * rng.lognormal(0, 0.5, len(own)), axis=0)
    return matrix.with_values(matrix.values + own.loc[proteins].to_numpy()[:, subjects])


def groups(*sizes):
    return sheet_of(condition=np.repeat(["a", "b", "QC"][: len(sizes)], sizes))


def age_of_subjects(rng):
    subject = np.repeat(np.arange(8), 4)
    age = rng.uniform(30, 70, 8).round(1)[subject]
    sheet = sheet_of(condition=np.where(subject % 2, "a", "b"), subject=subject, years=np.tile(range(4), 8), age=age)
    keys = {"design": "~ condition + years + age", "numeric": ["years", "age"], "block": "subject"}
    return simulated(rng, sheet, subject=0.3), keys | {"contrasts": {"effect": {"factor": "age"}}}, age / age.std()


def qc_pools(rng):
    sheet = groups(4, 4, 6)
    return simulated(rng, sheet, sd=0.3 * (sheet["condition"] != "QC").to_numpy()), {}


def small_noisy_group(rng):
    matrix = patients(rng, groups(20, 5))
    proteins = pd.factorize(matrix.features["protein"])[0]
    noise = rng.standard_normal((proteins.max() + 1, 25))[proteins] * (np.arange(25) >= 20)
    return matrix.with_values(matrix.values + noise), {}


def unequal_groups(rng):
    return patients(rng, groups(30, 4)), {}


def group_of_one(rng):
    return patients(rng, groups(8, 1)), {}


def crossover(rng):
    subject, period = np.repeat(np.arange(8), 2), np.tile([0, 1], 8)
    sheet = sheet_of(condition=np.where((subject + period) % 2, "a", "b"), subject=subject, period=period)
    return with_real_subjects(rng, patients(rng, sheet)), {"design": "~ condition + period + (1 | subject)"}


def incomplete_pairs(rng):
    sheet = sheet_of(condition=list("ab" * 7), subject=[0, 0, 1, 1, 2, 2, 3, 3, *range(4, 10)])
    return with_real_subjects(rng, patients(rng, sheet)), {"block": "subject"}


def run_order_with_few_blocks(rng):
    subject = np.repeat(np.arange(6), 3)
    order = np.argsort(np.argsort(subject % 3 * 2 + subject // 3 + rng.normal(0, 1.5, 18)))
    sheet = sheet_of(condition=np.where(subject < 3, "a", "b"), subject=subject, run_order=order)
    keys = {"design": "~ condition + run_order", "numeric": ["run_order"], "block": "subject"}
    return simulated(rng, sheet, sd=0.05, subject=0.25), keys


def drift_in_random_order(rng):
    return study(rng, sheet_in_order(rng, 16, batches=2), drift=0.3, proteins=1000), {"drift": "samples"}


def drift_following_the_condition(rng):
    matrix = patients(rng, sheet_in_order(rng, 30, following=1.5))
    return matrix.with_values(matrix.values + drift_of(rng, matrix, 0.5)), {"drift": "samples"}


def drift_with_pools(rng):
    sheet = sheet_in_order(rng, 24, pool_every=4, following=1.5)
    return study(rng, sheet, drift=0.3, proteins=1000), {"drift": "qc"}


def uneven_plexes(rng):
    conditions = [[*"aaaaaab", "ref"], [*"aaaaabb", "ref"], [*"aabbbbb", "ref"], [*"abbbbbb", "ref"]]
    sheet = sheet_of(condition=np.ravel(conditions), plex=np.repeat(range(4), 8), channel=np.tile(range(126, 134), 4))
    matrix = simulated(rng, sheet, sd=0.2 * (sheet["condition"] != "ref").to_numpy(), missing=0, plex=1.0)
    return matrix, {"normalization": "reference_channel"}


@cache
def mouse_proteins():
    matrix, truth = real_matrix("tmt_muntel"), pd.read_csv(shared("data", "tmt_muntel", "truth.tsv"), sep="\t")
    return matrix.take_features(~matrix.features["protein"].isin(truth.query("group == 'spike'")["protein"]).to_numpy())


def animals_in_two_plexes(rng):
    matrix = mouse_proteins()
    matrix = matrix.take_features(rng.choice(len(matrix.values), 1000, replace=False))
    animals = rng.permutation(10)[pd.factorize(matrix.samples["subject"])[0]]
    sheet = matrix.samples.assign(condition=np.array(list("abcde"))[animals // 2])
    return replace(matrix, samples=sheet), {"design": "~ condition + plex + (1 | subject)"}


def unequal_depth(rng):
    return patients(rng, groups(20, 20)), {}, None, measured_less_deeply


def measured_less_deeply(matrix, share=0.3):
    """Group b loses its values below that quantile of all values, and the rest are halved."""
    values, shallow = matrix.values, (matrix.samples["condition"] == "b").to_numpy()
    values = np.where(shallow & (values < np.nanquantile(values, share)), np.nan, values - shallow)
    return Matrix.of(values, matrix.features, matrix.samples)


# Each makes a study: its values, its keys, and perhaps each sample's dose and what measuring does to the values.
# Then come the number of studies, and the size of the planted changes.
DESIGNS = {
    "A subject's age, 8 subjects x 4 visits (simulated)": (age_of_subjects, 4, 0.7),
    "4 + 4, and 6 injections of a pool (simulated)": (qc_pools, 6, 1.5),
    "20 + 5 patients, with noise of SD 1 added to the 5": (small_noisy_group, 20, 3),
    "30 + 4 patients": (unequal_groups, 40, 2),
    "8 patients + a group of one": (group_of_one, 120, 4),
    "Crossover of 8 subjects, from patients": (crossover, 30, 1.5),
    "4 pairs and 6 single samples, from patients": (incomplete_pairs, 30, 2),
    "Run order, 3 + 3 subjects x 3 runs (simulated)": (run_order_with_few_blocks, 6, 1.5),
    "Drift, 2 batches of 8 + 8 in random order (simulated)": (drift_in_random_order, 3, 0.4),
    "Drift added to 15 + 15 patients, one group mostly run later": (drift_following_the_condition, 20, 2),
    "Drift from 7 pools, 12 + 12, one group mostly run later (simulated)": (drift_with_pools, 4, 0.8),
    "4 uneven plexes with a reference (simulated)": (uneven_plexes, 4, 0.7),
    "10 mice, each in two plexes, relabelled": (animals_in_two_plexes, 30, 0.7),
    "20 + 20 patients, one group measured less deeply": (unequal_depth, 20, 1.5),
}


def error_rates(make, studies, effect, **keys):
    tables = []
    for seed in range(studies):
        rng = np.random.default_rng(seed)
        matrix, own_keys, dose, measure = (*make(rng), None, None)[:4]
        dose = (matrix.samples["condition"] == "b").to_numpy() if dose is None else dose
        proteins = matrix.features["protein"].unique()
        sizes = (
            effect * rng.uniform(0.5, 1.5, len(proteins)) * rng.choice([-1, 0, 1], len(proteins), p=[0.05, 0.9, 0.05])
        )
        truth = pd.Series(sizes, proteins)
        planted = matrix.with_values(matrix.values + np.outer(truth[matrix.features["protein"]], dose))
        planted = measure(planted) if measure else planted
        table = prepare(planted, **CONTRAST | own_keys | keys).tables["differential"].dropna(subset="p_value")
        tables.append(table.assign(truth=table["protein"].map(truth)))
    table = pd.concat(tables)
    null, called = table.loc[table["truth"] == 0, "p_value"], table[table["significant"]]
    right = np.sign(called["log2_fc"]) == np.sign(called["truth"])
    return {
        "below_5_percent": (null < 0.05).mean(),
        "below_1_per_mille": (null < 0.001).mean(),
        "false_share": 1 - right.mean(),
        "power": right.sum() / (table["truth"] != 0).sum(),
    }


def differential_designs():
    return pd.DataFrame.from_dict({name: error_rates(*each) for name, each in DESIGNS.items()}, orient="index")
