"""Building the predictor across the posterior draws, cross-validating it, and doing the same for permuted outcomes."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from pepweave.analyses.metaprotein.cross_validation import (
    cross_validate,
    cross_validate_permuted,
    deal_folds,
    permutation_p_value,
)
from pepweave.analyses.metaprotein.outcome import Kind, Outcome, OutcomeSpec
from pepweave.analyses.metaprotein.outcome_checks import check_blind, check_enough
from pepweave.analyses.metaprotein.posterior import Posterior
from pepweave.analyses.metaprotein.predictor import Predictor
from pepweave.analyses.metaprotein.scoring import score_null, score_predictions
from pepweave.analyses.metaprotein.search import Search
from pepweave.analyses.metaprotein.usage import usage_tables
from pepweave.arrays import Floats, Ints
from pepweave.errors import quoted
from pepweave.matrix import Message
from pepweave.typedefs import Tables


@dataclass(frozen=True, eq=False)
class Trained:
    predictor: Predictor
    tables: dict[str, pd.DataFrame]
    messages: tuple[Message, ...]


def train(
    posterior: Posterior,
    *,
    outcome: OutcomeSpec,
    block: str | None,
    seed: int,
    folds: int,
    draws: int,
    permutations: int,
    dense: bool,
    **searching: Any,
) -> Trained:
    """Train the predictor and cross-validate it. `searching` has the fields of `Search`.

    The factors were fitted to all samples, but with no sight of the outcome. All that sees it is inside the folds.
    """
    target, samples = Outcome(**outcome), posterior.samples
    search, kept = Search(**searching, kind=target.kind), posterior.draws.spaced(draws)
    classes, kind = target.values(samples), target.kind
    blocks = samples[block or "sample"]
    check_enough(kind, classes, blocks, folds)
    learnt, units = _learnt_from(samples, classes, blocks)
    labelled = classes[learnt]
    check_blind(kept.dense[0, : posterior.known][:, learnt], labelled, kind)
    every_row = np.concatenate([kept.scores, kept.dense], axis=1)
    broad = np.arange(len(posterior.factors) + posterior.known, every_row.shape[1])
    offered = np.concatenate([posterior.in_use(), broad]) if dense else posterior.in_use()
    rows = every_row[:, offered]
    fitting, validating, permuting = np.random.default_rng(seed).spawn(3)

    found = [search.run(each[:, learnt], labelled, fitting).among(offered, every_row.shape[1]) for each in rows]
    predictor = Predictor.of(found)
    predicted = predictor.predict(kept.scores, kept.dense, kind)
    held, fold_of = _with_their_blocks(learnt, deal_folds(labelled, units, folds, validating), blocks)
    predicted[:, held] = [cross_validate(each[:, held], classes[held], fold_of, search, validating) for each in rows]
    tables = score_predictions(predicted, classes, samples["sample"], target.labels(samples), kind)
    tables["predictions"].loc[held, "fold"] = fold_of + 1

    # The test for independent samples does not hold for cross-validated predictions.
    tables["performance"]["p_value"] = np.nan
    if permutations:
        null, permuted = cross_validate_permuted(
            rows[..., learnt], labelled, units, search, permuting, folds=folds, permutations=permutations
        )
        tables["performance"]["p_value"] = permutation_p_value(predicted[:, learnt], labelled, null, permuted, kind)
        for name, table in score_null(null, permuted, labelled, kind).items():
            tables[name] = pd.concat([tables[name], table], ignore_index=True)
    tables |= usage_tables(predictor, posterior, offered)
    return Trained(predictor, tables, _messages(tables, predictor, permutations, posterior.dense_names, kind))


def _learnt_from(samples: pd.DataFrame, classes: Floats, blocks: pd.Series) -> tuple[Ints, Ints]:
    """The samples that have an outcome, in the order of their names, and the numbers of their blocks."""
    order = np.argsort(samples["sample"].to_numpy())
    learnt = order[~np.isnan(classes[order])]
    return learnt, pd.factorize(blocks.iloc[learnt])[0]


def _with_their_blocks(learnt: Ints, fold_of: Ints, blocks: pd.Series) -> tuple[Ints, Ints]:
    """The samples to hold out, and their folds. One with no class goes with its block, whose outcome may be its own."""
    folds = blocks.map(dict(zip(blocks.iloc[learnt], fold_of, strict=True))).to_numpy(float)
    held = np.concatenate([learnt, np.setdiff1d(np.flatnonzero(~np.isnan(folds)), learnt)])
    return held, folds[held].astype(np.intp)


def _messages(
    tables: Tables, predictor: Predictor, permutations: int, dense_names: list[str], kind: Kind
) -> tuple[Message, ...]:
    observed, usage = tables["performance"].iloc[0], tables["usage"].set_index("metaprotein")["usage"]
    if observed["p_value"] > 0.05:
        measure = "AUC" if kind == "classes" else "concordance"
        text = f"The predictor is not shown to beat chance: its {measure} is {observed[measure.lower()]:.2f}, with p ="
        text += f" {observed['p_value']:.2f} from {permutations} permutations. The peptides that it uses may be noise."
        return (Message("warning", text),)
    messages = []
    if (share := predictor.diffuse_weights.sum(axis=1).mean()) > 0.5:
        text = f"Models that use every metaprotein a little have {share:.0%} of the predictor's weight. `usage` ranks"
        text += " by the small models, so an assay of the top peptides may predict less well."
        messages.append(Message("info", text + " `predictor: {diffuse: 0}` cross-validates the small models alone."))
    if used := [name for name in usage.index[usage > 0.5] if name in dense_names]:
        text = f"The predictor rests on {quoted(used)}, which spans all features. Check that the outcome does not"
        messages.append(Message("warning", f"{text} follow a batch or the handling of the samples."))
    return tuple(messages)
