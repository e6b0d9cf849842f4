"""The tables that describe a fitted factor model."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from pepweave.analyses.metaprotein import Q_LEVEL
from pepweave.analyses.metaprotein.assay import assay_peptides, plain_sequences
from pepweave.analyses.metaprotein.assay_agreement import compare_assays
from pepweave.analyses.metaprotein.assay_sheet import Assay
from pepweave.analyses.metaprotein.departures import dominant_table, first_genes, motif_table
from pepweave.analyses.metaprotein.diagnostics import convergence
from pepweave.analyses.metaprotein.examples import example_features, undrawn
from pepweave.analyses.metaprotein.memberships import contributions, memberships, protein_scales
from pepweave.analyses.metaprotein.model import known_columns
from pepweave.analyses.metaprotein.outcome import Outcome, OutcomeSpec, kind_of
from pepweave.analyses.metaprotein.posterior import TAILS, Posterior
from pepweave.analyses.metaprotein.regression import HAZARD_COLUMNS, Regression, hazard_warnings
from pepweave.arrays import Floats, divide, mean_observed
from pepweave.io.readers.fasta import Sequences
from pepweave.matrix import Matrix, Message
from pepweave.preprocessing.rollup import roll_up

ROLLUPS = ("sum", "top3")
_TESTED = ["difference", "p_value", "q_value"]


def describe(
    posterior: Posterior,
    tested: Matrix,
    *,
    outcome: OutcomeSpec | None,
    block: str | None,
    usage: pd.DataFrame | None,
    feature_usage: pd.DataFrame | None,
    sequences: Sequences | None,
    heat_maps: Sequence[str] = (),
    assays: Sequence[Assay] = (),
    covariates: Sequence[str] = (),
    numeric: Sequence[str] = (),
) -> tuple[dict[str, pd.DataFrame], list[Message]]:
    """Make the tables that describe a fit.

    `tested` is the matrix that was fitted. Without an outcome, the columns that need one are empty.
    """
    draws, used, samples = posterior.draws, posterior.in_use(), tested.sample_names
    regression = _regression(tested, outcome, block, covariates, numeric)
    members = memberships(posterior)
    mixing, messages = convergence(posterior)
    means = pd.DataFrame(draws.scores.mean(axis=0, dtype=float), index=posterior.factors)
    metaproteins = _metaproteins(members, mixing, regression.test(means.to_numpy()[used]), usage)
    messages = [*messages, *hazard_warnings(metaproteins, Q_LEVEL)]
    dominant = dominant_table(members, mean_observed(tested.values), posterior.factors[: posterior.named])
    assay, told = assay_peptides(members, posterior.features, feature_usage, sequences)
    dense = _by_sample(draws.dense, "factor", posterior.dense_names, samples)
    examples = example_features(
        posterior,
        tested.values,
        members=members,
        metaproteins=metaproteins,
        dominant=dominant,
        classes=regression.target if regression.kind == "classes" else np.zeros(len(samples)),
        heat_maps=heat_maps,
    )
    assayed, lacking = compare_assays(assays, tested, members=members, dominant=dominant, scores=means)
    tables = {
        "memberships": members,
        "metaproteins": metaproteins,
        "dominant": dominant,
        "motifs": motif_table(members, plain_sequences(posterior.features)),
        "dense": dense.assign(usage=_usage(dense["factor"], usage)),
        "rollups": _rollups(tested, members, dominant, metaproteins, means, regression),
        "example_features": examples,
        **assayed,
        "assay_peptides": assay,
        "scores": _by_sample(draws.scores[:, used], "metaprotein", list(mixing["metaprotein"]), samples),
    }
    return tables, [*messages, *told, *undrawn(heat_maps, members, metaproteins, dominant), *lacking]


def _regression(
    tested: Matrix, outcome: OutcomeSpec | None, block: str | None, covariates: Sequence[str], numeric: Sequence[str]
) -> Regression:
    samples = tested.samples
    target = Outcome(**outcome).values(samples) if outcome else np.full(len(samples), np.nan)
    columns = known_columns(samples[~np.isnan(target)], covariates, numeric).reindex(samples.index)
    return Regression(kind_of(outcome), target, tested.group_codes([block or "sample"]), columns.to_numpy(float))


def _metaproteins(
    members: pd.DataFrame, mixing: pd.DataFrame, association: pd.DataFrame, usage: pd.DataFrame | None
) -> pd.DataFrame:
    """The table of metaproteins, with the most associated with the outcome first, or else the largest."""
    names = mixing["metaprotein"]
    main = contributions(members).drop_duplicates("metaprotein").set_index("metaprotein").reindex(names)
    table = pd.DataFrame(
        {
            "metaprotein": names,
            "gene": first_genes(members).reindex(main["protein"]).fillna("").array,
            "size": members["metaprotein"].value_counts().reindex(names, fill_value=0).array,
            "main_protein": main["protein"].fillna("").array,
            "main_share": main["share"].array,
            "usage": _usage(names, usage),
        }
    )
    table = table.join([association[_TESTED], mixing.drop(columns="metaprotein")])
    scale = names.map(members.groupby("metaprotein")["loading"].median()).astype(float)
    ends = association[["ci_low", "ci_high"]].mul(scale, axis=0)
    table = table.assign(
        log2_fc=table["difference"] * scale, ci_low=ends.min(axis=1), ci_high=ends.max(axis=1), log2_per_sd=scale
    )
    table = table.join(association.filter(HAZARD_COLUMNS))
    return table.sort_values(["p_value", "size"], ascending=[True, False], kind="stable", ignore_index=True)


def _usage(names: pd.Series, usage: pd.DataFrame | None) -> pd.Series | float:
    return np.nan if usage is None else names.map(usage.set_index("metaprotein")["usage"]).fillna(0.0)


def _by_sample(draws: np.ndarray, column: str, names: Sequence[str], samples: Sequence[str]) -> pd.DataFrame:
    """The means and 95% credible intervals of draws x `names` x `samples`."""
    low, high = np.quantile(draws, TAILS, axis=0).reshape(2, -1)
    index = pd.MultiIndex.from_product([names, samples], names=[column, "sample"])
    return pd.DataFrame(
        {"score": draws.mean(axis=0, dtype=float).ravel(), "low": low, "high": high}, index
    ).reset_index()


def _rollups(
    tested: Matrix,
    members: pd.DataFrame,
    dominant: pd.DataFrame,
    metaproteins: pd.DataFrame,
    means: pd.DataFrame,
    regression: Regression,
) -> pd.DataFrame:
    """Each protein's dominant metaprotein beside its roll-ups, which still hold what the dense factors take out."""
    wanted = [*_TESTED, "hazard_ratio"]
    own = metaproteins.set_index("metaprotein").filter(wanted).add_prefix("metaprotein_")
    table = dominant[["protein", "gene", "metaprotein", "n_features"]].join(own, on="metaprotein")
    scores = means.reindex(table["metaprotein"]).to_numpy()
    for method in ROLLUPS:
        values = scores
        if len(table):
            rolled = roll_up(tested, method=method)
            values = rolled.values[pd.Index(rolled.features["protein"]).get_indexer(pd.Index(table["protein"]))]
        table[f"{method}_correlation"] = _correlations(scores, values)
        table = table.join(regression.test(values).filter(wanted).add_prefix(f"{method}_"))
    scale = table["protein"].map(protein_scales(members, dominant)).astype(float)
    table["metaprotein_log2_fc"] = table["metaprotein_difference"] * scale
    return table.assign(**{f"{method}_log2_fc": table[f"{method}_difference"] for method in ROLLUPS})


def _correlations(first: Floats, second: Floats) -> Floats:
    """The correlation of each pair of rows, over the samples that both have."""
    pair = np.where(np.isnan(first + second), np.nan, [first, second])
    x, y = np.nan_to_num(pair - mean_observed(pair)[..., None])
    return divide((x * y).sum(axis=1), np.sqrt((x**2).sum(axis=1) * (y**2).sum(axis=1)))
