"""Building the predictor across the posterior draws, cross-validating it, and doing the same for permuted outcomes."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, Ints
from pepweave.errors import InputError, quoted
from pepweave.matrix import Message
from pepweave.metaprotein.folds import deal_folds, permute
from pepweave.metaprotein.outcome import Outcome
from pepweave.metaprotein.posterior import Posterior
from pepweave.metaprotein.predictor import Predictor
from pepweave.metaprotein.scoring import auc, score_null, score_predictions
from pepweave.metaprotein.search import Search
from pepweave.metaprotein.usage import usage_tables


@dataclass(frozen=True, eq=False)
class Trained:
    predictor: Predictor
    tables: dict[str, pd.DataFrame]
    messages: tuple[Message, ...]


def train(
    posterior: Posterior,
    *,
    outcome: Mapping[str, Any],
    block: str | None,
    seed: int,
    folds: int,
    draws: int,
    permutations: int,
    dense: bool,
    **searching: Any,
) -> Trained:
    """`searching` has the fields of `Search`.

    The factors were fitted to all samples, but with no sight of the outcome. All that sees it is inside the folds.
    """
    target, samples = Outcome(**outcome), posterior.samples
    search, kept = Search(**searching), posterior.draws.spaced(draws)
    classes = target.classes(samples)
    learnt, units = _learnt_from(samples, classes, block, folds)
    offered = _offered(posterior, dense)
    every_row = np.concatenate([kept.scores, kept.dense], axis=1)
    rows, known = every_row[:, offered][..., learnt], classes[learnt]
    fitting, validating, permuting = np.random.default_rng(seed).spawn(3)

    predictor = Predictor.of([search.run(each, known, fitting).among(offered, every_row.shape[1]) for each in rows])
    fold_of = deal_folds(known, units, folds, validating)
    held_out = np.array([cross_validate(each, known, fold_of, search, validating) for each in rows])
    probabilities = predictor.probabilities(kept.scores, kept.dense)
    probabilities[:, learnt] = held_out
    tables = score_predictions(probabilities, classes, samples["sample"], target.labels(samples))
    tables["predictions"].loc[learnt, "fold"] = fold_of + 1

    # The test for independent samples does not hold for cross-validated predictions.
    tables["performance"]["p_value"] = np.nan
    if permutations:
        null, permuted = _null(rows, known, units, search, permuting, folds=folds, permutations=permutations)
        tables["performance"]["p_value"] = _p_value(held_out, known, null, permuted)
        for name, table in score_null(null, permuted, known).items():
            tables[name] = pd.concat([tables[name], table], ignore_index=True)
    tables |= usage_tables(predictor, posterior, offered)
    return Trained(predictor, tables, _messages(tables, predictor, permutations))


def cross_validate(
    rows: np.ndarray, classes: Floats, fold_of: Ints, search: Search, rng: np.random.Generator
) -> Floats:
    """Each sample's probability from a search that saw nothing of its fold."""
    probabilities = np.empty(len(classes))
    for fold in np.unique(fold_of):
        out = fold_of == fold
        probabilities[out] = search.run(rows[:, ~out], classes[~out], rng).probabilities(rows[:, out])
    return probabilities


def _learnt_from(samples: pd.DataFrame, classes: Floats, block: str | None, folds: int) -> tuple[Ints, Ints]:
    """The samples that have a class, in the order of their names, and the numbers of their blocks."""
    order = np.argsort(samples["sample"].to_numpy())
    learnt = order[~np.isnan(classes[order])]
    units = pd.factorize(samples[block or "sample"].iloc[learnt])[0]
    fewest = min(len(np.unique(units[classes[learnt] == each])) for each in (0, 1))
    if not fewest:
        raise InputError("a class of the outcome has no samples, and a predictor needs both. Check `outcome`.")
    if fewest < folds:
        raise InputError(
            f"the smaller class has {fewest} independent samples, too few for {folds} folds. "
            "Lower `predictor: {folds: ...}`, which is at least 2, or leave out `outcome`."
        )
    return learnt, units


def _offered(posterior: Posterior, dense: bool) -> Ints:
    """The candidates, as rows of the scores with the dense factors below them. Known columns are never offered."""
    names = posterior.dense_names if dense else []
    unknown = [len(posterior.factors) + row for row, name in enumerate(names) if _is_unknown_dense(name)]
    return np.array([*posterior.in_use(), *unknown], dtype=np.intp)


def _null(
    rows: np.ndarray,
    classes: Floats,
    units: Ints,
    search: Search,
    rng: np.random.Generator,
    *,
    folds: int,
    permutations: int,
) -> tuple[Floats, Floats]:
    """Permutations x samples: cross-validated probabilities, from the draws in turn, and the outcomes they were for."""
    permuted = np.array([permute(classes, units, rng) for _ in range(permutations)])
    pairs = zip(cycle(rows), permuted)
    null = [cross_validate(draw, each, deal_folds(each, units, folds, rng), search, rng) for draw, each in pairs]
    return np.array(null), permuted


def _p_value(held_out: Floats, classes: Floats, null: Floats, permuted: Floats) -> float:
    """A permutation uses one draw, and is held against the true outcome's AUC in that same draw."""
    observed = np.resize([auc(each, classes) for each in held_out], len(null))
    as_good = np.array([auc(*pair) for pair in zip(null, permuted, strict=True)]) >= observed
    return float((1 + as_good.sum()) / (1 + len(null)))


def _messages(tables: Mapping[str, pd.DataFrame], predictor: Predictor, permutations: int) -> tuple[Message, ...]:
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
    if used := [name for name in usage.index[usage > 0.5] if _is_unknown_dense(name)]:
        text = (
            f"The predictor rests on {quoted(used)}, which spans all features. Check that the outcome does not follow"
        )
        messages.append(Message("warning", f"{text} a batch or the handling of the samples."))
    return tuple(messages)


def _is_unknown_dense(name: str) -> bool:
    return bool(re.fullmatch(r"dense_\d+", name))
