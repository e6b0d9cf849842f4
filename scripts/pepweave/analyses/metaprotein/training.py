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
from pepweave.analyses.metaprotein.outcome import Outcome, OutcomeSpec
from pepweave.analyses.metaprotein.posterior import Posterior
from pepweave.analyses.metaprotein.predictor import Predictor
from pepweave.analyses.metaprotein.scoring import score_null, score_predictions
from pepweave.analyses.metaprotein.search import Search
from pepweave.analyses.metaprotein.usage import usage_tables
from pepweave.arrays import Floats, Ints
from pepweave.errors import InputError, quoted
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
    search, kept = Search(**searching), posterior.draws.spaced(draws)
    classes = target.classes(samples)
    blocks = samples[block or "sample"]
    learnt, units = _learnt_from(samples, classes, blocks, folds)
    labelled = classes[learnt]
    _check_known(kept.dense[0, : posterior.known][:, learnt], labelled)
    every_row = np.concatenate([kept.scores, kept.dense], axis=1)
    broad = np.arange(len(posterior.factors) + posterior.known, every_row.shape[1])
    offered = np.concatenate([posterior.in_use(), broad]) if dense else posterior.in_use()
    rows = every_row[:, offered]
    fitting, validating, permuting = np.random.default_rng(seed).spawn(3)

    found = [search.run(each[:, learnt], labelled, fitting).among(offered, every_row.shape[1]) for each in rows]
    predictor = Predictor.of(found)
    probabilities = predictor.probabilities(kept.scores, kept.dense)
    held, fold_of = _with_their_blocks(learnt, deal_folds(labelled, units, folds, validating), blocks)
    probabilities[:, held] = [
        cross_validate(each[:, held], classes[held], fold_of, search, validating) for each in rows
    ]
    tables = score_predictions(probabilities, classes, samples["sample"], target.labels(samples))
    tables["predictions"].loc[held, "fold"] = fold_of + 1

    # The test for independent samples does not hold for cross-validated predictions.
    tables["performance"]["p_value"] = np.nan
    if permutations:
        null, permuted = cross_validate_permuted(
            rows[..., learnt], labelled, units, search, permuting, folds=folds, permutations=permutations
        )
        tables["performance"]["p_value"] = permutation_p_value(probabilities[:, learnt], labelled, null, permuted)
        for name, table in score_null(null, permuted, labelled).items():
            tables[name] = pd.concat([tables[name], table], ignore_index=True)
    tables |= usage_tables(predictor, posterior, offered)
    return Trained(predictor, tables, _messages(tables, predictor, permutations, posterior.dense_names))


def _learnt_from(samples: pd.DataFrame, classes: Floats, blocks: pd.Series, folds: int) -> tuple[Ints, Ints]:
    """The samples that have a class, in the order of their names, and the numbers of their blocks."""
    order = np.argsort(samples["sample"].to_numpy())
    learnt = order[~np.isnan(classes[order])]
    units = pd.factorize(blocks.iloc[learnt])[0]
    fewest = min(len(np.unique(units[classes[learnt] == each])) for each in (0, 1))
    if not fewest:
        raise InputError("a class of the outcome has no samples, and a predictor needs both. Check `outcome`.")
    if fewest < folds:
        raise InputError(
            f"the smaller class has {fewest} independent samples, too few for {folds} folds. "
            "Lower `predictor: {folds: ...}`, which is at least 2, or leave out `outcome`."
        )
    return learnt, units


def _check_known(columns: np.ndarray, classes: Floats) -> None:
    """Refuse `known` columns that amount to the outcome: the fit has seen them, so no fold would be blind."""
    design = np.column_stack([np.ones(len(classes)), columns.T])
    fitted = design @ np.linalg.lstsq(design, classes, rcond=1e-6)[0]
    if fitted[classes == 1].min() > fitted[classes == 0].max() + 1e-4:
        raise InputError(
            "the columns of `known` give the outcome away: they separate its classes. Take out those that follow it."
        )


def _with_their_blocks(learnt: Ints, fold_of: Ints, blocks: pd.Series) -> tuple[Ints, Ints]:
    """The samples to hold out, and their folds. One with no class goes with its block, whose outcome may be its own."""
    folds = blocks.map(dict(zip(blocks.iloc[learnt], fold_of, strict=True))).to_numpy(float)
    held = np.concatenate([learnt, np.setdiff1d(np.flatnonzero(~np.isnan(folds)), learnt)])
    return held, folds[held].astype(np.intp)


def _messages(tables: Tables, predictor: Predictor, permutations: int, dense_names: list[str]) -> tuple[Message, ...]:
    observed, usage = tables["performance"].iloc[0], tables["usage"].set_index("metaprotein")["usage"]
    if observed["p_value"] > 0.05:
        text = f"The predictor is not shown to beat chance: its AUC is {observed['auc']:.2f}, with p ="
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
