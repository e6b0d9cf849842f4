"""A metaprotein analysis's saved model and result tables, from its fit, its predictor and its new cohorts."""

from collections.abc import Mapping, Sequence

import pandas as pd

from pepweave.analyses.metaprotein.application import apply_model
from pepweave.analyses.metaprotein.assay_sheet import Assay
from pepweave.analyses.metaprotein.descriptions import describe
from pepweave.analyses.metaprotein.outcome import OutcomeSpec
from pepweave.analyses.metaprotein.posterior import Posterior
from pepweave.analyses.metaprotein.saved import Model
from pepweave.analyses.metaprotein.training import Trained
from pepweave.io.readers.fasta import Sequences
from pepweave.matrix import Matrix, Message
from pepweave.typedefs import Choice, Settings


def conclude(
    posterior: Posterior,
    tested: Matrix,
    *,
    trained: Trained | None,
    cohorts: Mapping[str, Matrix],
    sequences: Sequences | None,
    dataset: str,
    outcome: OutcomeSpec | None,
    block: str | None,
    gaps: str,
    alignment: Settings,
    normalization: Choice,
    heat_maps: Sequence[str] = (),
    assays: Sequence[Assay] = (),
    covariates: Sequence[str] = (),
    numeric: Sequence[str] = (),
) -> tuple[Model, dict[str, pd.DataFrame], list[Message]]:
    learnt = dict(trained.tables) if trained else {}
    usages = {name: learnt.pop(name, None) for name in ("usage", "feature_usage")}
    tables, described = describe(
        posterior,
        tested,
        outcome=outcome,
        block=block,
        sequences=sequences,
        heat_maps=heat_maps,
        assays=assays,
        covariates=covariates,
        numeric=numeric,
        **usages,
    )
    predictor = trained.predictor if trained else None
    model = Model.of(
        posterior, predictor, values=tested.values, outcome=outcome, normalization=normalization, gaps=gaps
    )
    applied, told = apply_model(model, cohorts, alignment=alignment, normalization=normalization)
    tables |= learnt
    for name, later in applied.items():
        own = [tables[name].assign(dataset=dataset)] if name in tables else []
        table = pd.concat([part for part in (*own, later) if len(part)] or [later], ignore_index=True)
        tables[name] = table[["dataset", *table.columns.drop("dataset")]]
    tables["filtered"] = pd.DataFrame(posterior.removals)
    return model, tables, [*posterior.messages, *described, *(trained.messages if trained else ()), *told]
