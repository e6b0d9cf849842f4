"""A time course's `design`, resolved against the sheet and checked before any data are read."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from pepweave.analyses.timecourse.significance import TIME, CurveDesign, Hypothesis, adjusted_hypotheses, hypotheses
from pepweave.analyses.timecourse.splines import FEWEST_DIMENSIONS
from pepweave.analyses.timecourse.structure import CurveTerms, Structure, cell_columns, spans
from pepweave.arrays import Floats
from pepweave.errors import InputError, quoted
from pepweave.matrix import Message
from pepweave.models.design.checks import check_random, design_warnings, numeric_hint, rank
from pepweave.models.design.formula import columns_of
from pepweave.models.design.model import ModelSpec
from pepweave.models.design.random_terms import RandomSpec, random_columns, spelled, split_formula
from pepweave.models.design.series import Series
from pepweave.models.design.sheet_names import check_filled

PREPARATION = "preparation"


def resolve_terms(
    formula: str | None, numeric: Sequence[str], samples: pd.DataFrame, *, time: str, group: str | None
) -> CurveTerms:
    """The design without the terms that the curves imply."""
    terms, random = split_formula(formula, samples) if formula else ([], [])
    terms = [term for term in terms if not set(term) <= {time, group}]
    for term in terms:
        if time in term:
            raise InputError(
                f'"{":".join(term)}" asks for a curve for each level of a covariate. Name that column in `group`, '
                f"or give subjects their own slopes with `(1 + {time} | subject)`."
            )
    for column in columns_of(terms):
        check_filled(samples, column)
    measured = [column for column in numeric if column not in (time, group)]
    for column in measured:
        if column not in (*columns_of(terms), *random_columns(random)):
            raise InputError(f'"{column}" is listed under `numeric` but is not in the design. Add it to `design`.')
    return {"time": time, "terms": terms, "numeric": measured, "random": random}


def nested_in_groups(design: CurveTerms, samples: pd.DataFrame, *, replicate: str, group: str) -> CurveTerms:
    """A replicate belongs to one group, in a random term too, even if its name recurs in another."""
    if (samples.groupby(replicate)[group].nunique() == 1).all():
        return design
    random = [
        each | {"group": [group, *each["group"]]} if replicate in each["group"] and group not in each["group"] else each
        for each in design["random"]
    ]
    return design | {"random": random}


def with_preparations(
    design: CurveTerms, samples: pd.DataFrame, times: Floats, *, group: str | None
) -> tuple[CurveTerms, list[Message]]:
    """Take up the sheet's column `preparation`, unless the design names it or it ties no samples."""
    if PREPARATION not in samples or PREPARATION in adjusted_columns(design):
        return design, []
    cells = [*filter(None, [group]), design["time"]]
    table = samples.assign(**{design["time"]: times})
    named = table[table[PREPARATION] != ""]
    if not named.duplicated([*cells, PREPARATION]).any():
        return design, []
    if len(named) < len(table):
        text = f'"{PREPARATION}" is empty for some samples, so it is not used and every sample counts as a replicate.'
        return design, [Message("warning", f"{text} Fill it in.")]
    numbered_anew = table.groupby([*cells, PREPARATION]).ngroups > table[PREPARATION].nunique()
    term: RandomSpec = {"group": [*cells * numbered_anew, PREPARATION], "intercept": True, "slopes": []}
    levels = table.groupby(term["group"], sort=False).ngroup()
    for each in design["random"]:
        if not each["slopes"] and table.groupby(each["group"], sort=False).ngroup().equals(levels):
            return design, []
    text = f'Samples of one "{PREPARATION}" do not count as replicates: {spelled(term)} is added to the design.'
    return design | {"random": [*design["random"], term]}, [Message("info", text)]


def adjusted_columns(design: CurveTerms) -> list[str]:
    return columns_of([*design["terms"], random_columns(design["random"])])


def covariate_warnings(design: CurveTerms, samples: pd.DataFrame) -> Iterator[Message]:
    return (Message("warning", text) for text in design_warnings(_as_model(design), samples))


def check_terms(design: CurveTerms, samples: pd.DataFrame, test: CurveDesign) -> None:
    """Refuse covariates that hide what is tested, and random terms that nothing measures."""
    course, repeated = Series.of(samples["sample"].tolist(), test["series"]), test["repeated"]
    _check_unconfounded(design, samples, course, test)
    structure = Structure.of(samples, course, design, repeated=repeated)
    stated = replace(structure, random=structure.beyond(structure.levels))
    for each in adjusted_hypotheses(course, stated, 1, repeated=repeated, comparisons=test["comparisons"]):
        if rank(each.full) >= len(each.samples):
            raise InputError(
                "the curves and covariates pass through every sample, and nothing measures the noise. Use fewer terms."
                + numeric_hint(_as_model(design), samples)
            )
        if each.name == TIME:
            check_random(each.full, stated.random)
        elif len(each.random) < len((own := stated.take(each.samples)).beyond(own.flat)):
            raise InputError(
                f'in "{each.name}", each group has too few levels of a random term to measure how they vary. '
                "Compare other groups, or take the term out of `design`."
            )
    if test["dimension"]:
        curves = next(hypotheses(course, test["dimension"], repeated=repeated, comparisons={})).full
        for term in stated.random:
            if spans(np.hstack([curves, stated.covariates]), np.hstack(list(term.columns))):
                raise InputError(
                    f"the curves pass through every level of {term.name}, and nothing measures how those vary. "
                    "Lower `dimension`."
                )


def _check_unconfounded(design: CurveTerms, samples: pd.DataFrame, course: Series, test: CurveDesign) -> None:
    def hides(terms: list[list[str]], each: Hypothesis) -> bool:
        own = Structure.of(samples, course, design | {"terms": terms, "random": []}, repeated=test["repeated"])
        null, full = (rank(np.hstack([part, own.covariates[each.samples]])) for part in (each.null, each.full))
        return full - null < rank(each.full) - rank(each.null)

    # A smooth curve could tell a batch of late times from time only by its smoothness, so the times' means are asked.
    times = len(np.unique(course.times))
    shared_times = 2 * cell_columns(course).shape[1] <= len(samples)
    dimension = times - 1 if shared_times else test["dimension"] or max(1, min(FEWEST_DIMENSIONS, times - 3))
    for each in hypotheses(course, dimension, repeated=test["repeated"], comparisons=test["comparisons"]):
        if design["terms"] and hides(design["terms"], each):
            culprits = columns_of([term for term in design["terms"] if hides([term], each)] or design["terms"])
            what = "time" if each.name == TIME else f'the groups of "{each.name}"'
            raise InputError(
                f"{quoted(culprits)} is confounded with {what}, so this study cannot tell their effects apart. Check "
                "the sample sheet. If it is right, take the covariate out of `design`, or write one with many levels "
                f"as a random term, as in `(1 | {culprits[0]})`." + numeric_hint(_as_model(design), samples)
            )


def _as_model(design: CurveTerms) -> ModelSpec:
    return {"terms": design["terms"], "numeric": design["numeric"], "contrasts": {}, "block": None}
