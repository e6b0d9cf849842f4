import numpy as np
import pandas as pd
import pytest

from pepweave.models.design.formula import _general_encoder, encoder

TABLE = pd.DataFrame({"diet": list("zzbbaa"), "age": [3.0, 1, 4, 1, 5, 9], "day": list("121212"), "site": "one"})


@pytest.mark.parametrize("columns", [[], ["diet"], ["age", "diet", "day"], ["day", "site", "age", "day"]])
def test_an_additive_design_is_coded_as_formulaic_codes_it(columns):
    terms = [[column] for column in columns]
    for rows in (TABLE, TABLE.iloc[[5, 2]]):
        assert np.array_equal(encoder(terms, TABLE, ["age"])(rows), _general_encoder(terms, TABLE, ["age"])(rows))
