"""Print the table of docs/compartments.md: ours and a tuned SVM, in the same five folds of hyperLOPIT's markers."""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd
from sklearn.metrics import f1_score
from sklearn.model_selection import GridSearchCV, StratifiedKFold
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from pepweave import prepare
from tests.helpers import real_matrix, shared

GRID = {"svc__C": [1, 4, 16, 64], "svc__gamma": [0.01, 0.03, 0.1, 0.3], "svc__class_weight": [None, "balanced"]}


def study(**keys):
    """The spectra, and the compartment and median profile of each marker that passes the filters."""
    matrix = real_matrix("profile_hyperlopit_psm")
    path = shared("data", "profile_hyperlopit_psm", "truth.tsv")
    profiles = prepare(matrix, type="similarity", compartments=str(path), **keys).steps["tested"]
    medians = pd.DataFrame(np.exp2(profiles.values)).groupby(profiles.features["protein"]).median()
    truth = pd.read_csv(path, sep="\t").set_index("protein")["group"].reindex(medians.index).dropna()
    return matrix, truth.rename("compartment"), medians.loc[truth.index]


def folds(truth):
    return StratifiedKFold(5, shuffle=True, random_state=0).split(truth, truth)


def ours(matrix, truth, **keys):
    """Each fold's markers are left out of the file, so that the run takes them for unknown proteins."""
    found = []
    with TemporaryDirectory() as folder:
        for number, (train, test) in enumerate(folds(truth)):
            truth.iloc[train].to_csv(path := Path(folder, f"{number}.tsv"), sep="\t")
            table = prepare(matrix, type="similarity", compartments=str(path), **keys).tables["compartments"]
            found.append(table.set_index("protein").loc[truth.index[test]])
    return pd.concat(found).loc[truth.index]


def svm(medians, truth):
    called = truth.copy()
    for train, test in folds(truth):
        search = GridSearchCV(make_pipeline(StandardScaler(), SVC()), GRID, scoring="f1_macro", cv=3)
        called.iloc[test] = search.fit(medians.iloc[train], truth.iloc[train]).predict(medians.iloc[test])
    return called


def macro_f1(truth, called):
    """A marker that gets no compartment is a miss."""
    return f1_score(truth, called.fillna(""), labels=truth.unique(), average="macro")


if __name__ == "__main__":
    keys = {"min_profiles": int(sys.argv[1])} if sys.argv[1:] else {}
    matrix, truth, medians = study(**keys)
    found = ours(matrix, truth, **keys)
    print(f"{len(truth)} markers, of which {found['probability'].isna().sum()} get no compartment")
    print(f"macro F1: {macro_f1(truth, found['compartment']):.3f}")
    bins = found.assign(right=found["compartment"] == truth).groupby(pd.cut(found["probability"], [0, 0.5, 0.9, 1]))
    print(bins.agg(markers=("right", "size"), stated=("probability", "mean"), right=("right", "mean")).round(3))
    print(f"macro F1 of the SVM: {macro_f1(truth, svm(medians, truth)):.3f}")
