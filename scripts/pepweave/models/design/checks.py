"""What a design must satisfy before any data are read."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from pepweave.arrays import Floats, Ints
from pepweave.errors import InputError, quoted
from pepweave.models.design.formula import columns_of
from pepweave.models.design.model import Model, ModelSpec, build_model
from pepweave.models.design.random_terms import RandomTerm
from pepweave.models.design.sheet_names import levels_of, numbers_of


def rank(matrix: Floats) -> int:
    lengths = np.linalg.norm(matrix, axis=0)
    return int(np.linalg.matrix_rank(matrix / np.where(lengths > 0, lengths, 1), tol=1e-8))


def is_estimable(design: Floats, rows: Floats) -> bool:
    return rank(np.vstack([design, rows])) == rank(design)


def check_estimable(model: Model, spec: ModelSpec, samples: pd.DataFrame) -> None:
    for contrast in model.contrasts:
        if not contrast.matrix.any():
            raise InputError(
                f'the design has no term for the interaction "{contrast.name}". Join its factors with * in `design`.'
            )
        if not is_estimable(model.design, contrast.matrix):
            culprits = _confounders(contrast.name, spec, samples)
            if not culprits or any(len(term) > 1 and set(term) & set(culprits) for term in spec["terms"]):
                raise InputError(
                    f'the contrast "{contrast.name}" needs combinations of levels that no sample has. Compare '
                    "`within` one level, use `subset`, or join the factors with + in `design`."
                )
            cause = f"is confounded with {quoted(culprits)}"
            raise InputError(
                f'the contrast "{contrast.name}" {cause}, so this study cannot estimate it. Check the sample sheet. '
                f"If it is right, take the covariate out of `design`; write nested subjects as `(1 | subject)`."
                + numeric_hint(spec, samples)
            )


def check_replicated(design: Floats, block: Ints | None, block_name: str | None, hint: str = "") -> None:
    if rank(design) >= len(design):
        raise InputError(
            f"the design has no replicates: it fits {rank(design)} effects to {len(design)} samples, and "
            "nothing is left to measure the noise. Add replicates, use fewer terms, or choose "
            "`statistics: fold_change`." + hint
        )
    if block is None:
        return
    members = np.eye(block.max() + 1)[block]
    if rank(np.hstack([design, members])) == rank(design):
        raise InputError(
            f'the design already tells every "{block_name}" apart, so there are no replicate blocks. Use that '
            "column in `design` or in `block`, not in both, and have several blocks in a condition."
        )


def check_random(design: Floats, terms: Sequence[RandomTerm]) -> None:
    """Refuse a random term whose variance no data could show."""
    for term in terms:
        effects, samples, levels = term.columns.shape
        if rank(np.hstack([design, *term.columns])) == rank(design):
            raise InputError(
                f"the rest of the design already tells every level of {term.name} apart, so it has no replicates. "
                "Use its column as a random term or as an ordinary one, not as both, "
                "and have several levels in a condition."
            )
        if term.levels is not None and levels == samples:
            raise InputError(f"each sample is a level of {term.name} by itself, so the term ties nothing. Remove it.")
        if effects > 1 and effects * levels >= samples:
            raise InputError(
                f"{term.name} has {effects * levels} effects for {samples} samples, which cannot tell them from the "
                "noise. Keep only its intercept, as in `(1 | subject)`."
            )


def design_warnings(spec: ModelSpec, samples: pd.DataFrame) -> Iterator[str]:
    for column in _measurement_like(spec, samples):
        yield f'"{column}" is used as a factor but looks like a measurement. If it is one, list it under `numeric`.'
    yield from _nesting_warnings(spec, samples)
    for name, contrast in spec["contrasts"].items():
        for weights in filter(None, contrast["parts"].values()):
            if not np.isclose(total := sum(weight for weight in weights.values() if weight > 0), 1):
                yield f'The positive weights of "{name}" add up to {total:g}, so its `log2_fc` is scaled by that.'
    for column in columns_of(spec["terms"]):
        levels = pd.Series(levels_of(samples, column))
        alike = levels[levels.str.casefold().str.replace(" ", "").duplicated(keep=False)]
        if len(alike):
            yield f'{quoted(alike)} in "{column}" count as different levels. If they are one, spell them alike.'


def _nesting_warnings(spec: ModelSpec, samples: pd.DataFrame) -> Iterator[str]:
    """Warn of subjects that the design may mistake.

    Subjects that are numbered anew in each condition make their repeated samples look like replicates.
    """
    compared = [column for each in spec["contrasts"].values() for column in each["parts"]]
    compared = [column for column in dict.fromkeys(compared) if column not in spec["numeric"]]
    named = {*spec["numeric"], *compared, *(column for each in spec["contrasts"].values() for column in each["within"])}
    for column in columns_of([term for term in spec["terms"] if set(term) & set(compared)]):
        if column not in named and [column] not in spec["terms"]:
            yield (
                f'"{column}" is nested in a compared factor, so each of its samples counts as an independent '
                "replicate. If it names subjects, give each a name of its own and use `block`."
            )
    if (block := spec["block"]) and block != "plex" and compared:
        cells = samples.groupby([block, *compared]).size()
        if (cells > 1).any() and cells.index.get_level_values(0).has_duplicates:
            yield (
                f'The same "{block}" occurs in several conditions, and is taken as one subject in all of them. If '
                "subjects are numbered anew in each condition, give each a name of its own. Its samples in one "
                "condition count as biological replicates: if they are technical ones, give them one `sample` name."
            )


def _confounders(name: str, spec: ModelSpec, samples: pd.DataFrame) -> list[str]:
    """The columns that, beside the contrast's own factors alone, make it inestimable; else those that do so jointly."""
    contrast = spec["contrasts"][name]
    own = {*contrast["parts"], *contrast["within"]}
    others = [column for column in columns_of(spec["terms"]) if column not in own]

    def estimable_with(columns: set[str]) -> bool:
        terms = [term for term in spec["terms"] if set(term) <= columns] + [[column] for column in own]
        numeric = [column for column in spec["numeric"] if column in columns_of(terms)]
        model = build_model(samples, terms=terms, contrasts={name: contrast}, numeric=numeric)
        return is_estimable(model.design, model.contrasts[0].matrix)

    if not estimable_with(own):
        return []
    return [column for column in others if not estimable_with(own | {column})] or others


def _measurement_like(spec: ModelSpec, samples: pd.DataFrame) -> Iterator[str]:
    compared = {column for each in spec["contrasts"].values() for column, weights in each["parts"].items() if weights}
    for column in columns_of(spec["terms"]):
        if column in spec["numeric"] or column in compared:
            continue
        try:
            distinct = np.unique(numbers_of(samples, column))
        except InputError:
            continue
        counted_off = (np.diff(distinct) == 1).all() and distinct[0] in (0, 1)
        fractional = (distinct % 1 != 0).any()
        if len(distinct) > 2 and (fractional or len(distinct) > len(samples) / (2 if counted_off else 3)):
            yield column


def numeric_hint(spec: ModelSpec, samples: pd.DataFrame) -> str:
    columns = list(_measurement_like(spec, samples))
    return f" If {quoted(columns)} is a measurement, list it under `numeric`." if columns else ""
