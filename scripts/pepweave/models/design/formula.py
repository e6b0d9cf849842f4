"""Design formulas. A formula only ever names columns: nothing in it, or in the sheet, is run as code."""

from collections.abc import Callable, Collection, Sequence

import numpy as np
import pandas as pd

from pepweave.arrays import Floats
from pepweave.errors import InputError
from pepweave.models.design.sheet_names import find_column, levels_of

_MOST_OPERATORS = 60  # `a * b * c * ...` doubles its terms with each operator
_HOW_TO_WRITE = (
    "Write columns of the sheet joined by +, * or :, as in `~ condition + batch`, and put a name with spaces or "
    "signs in backticks. For a transformed covariate, add a column to the sheet."
)


def parse_terms(formula: str, samples: pd.DataFrame) -> list[list[str]]:
    """The formula's terms, each a list of the sheet's columns. The intercept is implied: no contrast depends on it."""
    from formulaic import Formula, SimpleFormula
    from formulaic.errors import FormulaicError

    if sum(map(formula.count, "+:/")) > _MOST_OPERATORS or formula.count("*") > 8:
        raise InputError("the design has too many terms. Keep those that the study can estimate.")
    try:
        parsed = Formula(formula)
    except (FormulaicError, SyntaxError, ValueError) as error:
        raise InputError(f'the design "{formula}" cannot be read. {_HOW_TO_WRITE}') from error
    if not isinstance(parsed, SimpleFormula):
        raise InputError(
            f'the design "{formula}" has more than one part. {_HOW_TO_WRITE} Write subjects as `(1 | subject)`.'
        )
    terms = [term.factors for term in parsed if str(term) != "1"]
    for factor in (factor for factors in terms for factor in factors):
        if factor.eval_method.value != "lookup":
            raise InputError(f'"{factor.expr}" in the design is not a column. {_HOW_TO_WRITE}')
    return [[find_column(samples, factor.expr) for factor in factors] for factors in terms]


def columns_of(terms: Sequence[Sequence[str]]) -> list[str]:
    return list(dict.fromkeys(column for term in terms for column in term))


def encoder(
    terms: Sequence[Sequence[str]], table: pd.DataFrame, numeric: Collection[str]
) -> Callable[[pd.DataFrame], Floats]:
    """A function that turns rows like those of `table` into rows of the design matrix."""

    def coded(rows: pd.DataFrame, column: str) -> Floats:
        if column in numeric:
            return rows[[column]].to_numpy(dtype=float)
        levels = pd.Index(levels_of(table, column))
        return (levels.get_indexer(rows[column])[:, None] == np.arange(1, len(levels))).astype(float)

    if all(len(term) == 1 for term in terms):  # the usual design, which is not worth 0.3 s of importing formulaic
        return lambda rows: np.hstack([np.ones((len(rows), 1)), *(coded(rows, each) for each in columns_of(terms))])
    return _general_encoder(terms, table, numeric)


def _general_encoder(
    terms: Sequence[Sequence[str]], table: pd.DataFrame, numeric: Collection[str]
) -> Callable[[pd.DataFrame], Floats]:
    from formulaic import model_matrix

    aliases = {column: f"x{position}" for position, column in enumerate(columns_of(terms))}

    def aliased(rows: pd.DataFrame) -> pd.DataFrame:
        coded = pd.DataFrame(index=range(len(rows)))
        for column, alias in aliases.items():
            if column in numeric:
                coded[alias] = rows[column].to_numpy(dtype=float)
            else:
                levels = pd.Index(levels_of(table, column))
                coded[alias] = pd.Categorical(levels.get_indexer(rows[column]), categories=range(len(levels)))
        return coded

    formula = " + ".join(["1", *(":".join(aliases[column] for column in term) for term in terms)])
    spec = model_matrix(formula, aliased(table), context={}).model_spec
    return lambda rows: np.asarray(spec.get_model_matrix(aliased(rows), context={}), dtype=float)
