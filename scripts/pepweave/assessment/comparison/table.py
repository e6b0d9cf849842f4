"""`comparison.tsv`: each variant's scores over all rounds, and which one is recommended."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
import pandas as pd

from pepweave.assessment.comparison.recommendation import FEWEST_DF, recommend, too_few
from pepweave.assessment.comparison.scores import TRIAL_SCORES, Call, agreement, calls_of, replicate_cv, trial_scores
from pepweave.assessment.comparison.trials import Trial
from pepweave.matrix import Matrix
from pepweave.models.calls import Thresholds


def comparison_table(
    trials: Iterable[Trial],
    *,
    methods: Mapping[str, Mapping[str, str]],
    calls: Mapping[str, set[Call]],
    cvs: Mapping[str, float],
    thresholds: Thresholds,
) -> pd.DataFrame:
    """Tabulate each variant's scores, and recommend one.

    `methods`, `calls` and `cvs` are by variant; the last two are those of the real data.
    """
    rows, planted = [], []
    failures: dict[str, str] = {}
    for number, trial in enumerate(trials):
        rows += [{"round": number, **scores} for scores in trial_scores(trial, thresholds)]
        planted.append(_planted(trial))
        failures.update(trial.failures)
    rounds = pd.DataFrame(rows, columns=["round", "variant", *TRIAL_SCORES]).astype(dict.fromkeys(TRIAL_SCORES, float))
    promised = None if thresholds["correction"] == "none" else thresholds["alpha"]
    best, reasons = recommend(rounds, replicate_df=trial.replicate_df, promised=promised, failures=failures)

    table = pd.DataFrame.from_dict(dict(methods), orient="index").rename_axis("variant")
    table["recommended"] = table.index == best
    by_variant = rounds.groupby("variant")
    table = table.join(by_variant[list(TRIAL_SCORES)].mean())
    table.insert(list(table).index("recall"), "average_precision_se", by_variant["average_precision"].sem())
    table["replicate_cv"] = pd.Series(cvs)
    table["agreement"] = pd.Series(agreement(calls))
    table["calls"] = pd.Series({name: len(own) for name, own in calls.items()})
    table = table.assign(**pd.DataFrame(planted).mean().to_dict(), planted_from="data" if trial.learnt else "noise")
    otherwise = too_few(trial.replicate_df) if trial.replicate_df < FEWEST_DF else "No change could be planted."
    table["reason"] = [reasons.get(name, otherwise) for name in table.index]
    return table.reset_index()


def _planted(trial: Trial) -> dict[str, float]:
    if trial.truth.empty:
        return dict.fromkeys(("planted_share", "planted_up", "planted_log2_fc"), np.nan)
    effect = trial.truth["effect"]
    return {
        "planted_share": trial.truth["id"].nunique() / trial.units,
        "planted_up": (effect > 0).mean(),
        "planted_log2_fc": effect.abs().median(),
    }


def compare_variants(
    *,
    trials: Iterable[Trial],
    differential: Iterable[pd.DataFrame],
    tested: Iterable[Matrix],
    tested_by: Mapping[str, int],
    methods: Mapping[str, Mapping[str, str]],
    groups: Sequence[str],
    thresholds: Thresholds,
) -> dict[str, pd.DataFrame]:
    """The step that writes `comparison.tsv`.

    `differential` has each variant's real results. Variants share matrices, and `tested_by` numbers each one's.
    """
    calls = dict(zip(methods, map(calls_of, differential), strict=True))
    spreads = [replicate_cv(matrix, groups) for matrix in tested]
    cvs = {name: spreads[number] for name, number in tested_by.items()}
    return {"comparison": comparison_table(trials, methods=methods, calls=calls, cvs=cvs, thresholds=thresholds)}
