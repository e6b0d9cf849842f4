from dataclasses import replace

import numpy as np
import pytest

from tests.reference.lmer_cases import TERMS, ask_r, differences, need_lmer, settled, simulated_case, stored_case


@pytest.mark.parametrize("name", TERMS)
def test_simulated_designs_match_stored_results(name):
    case, theirs = stored_case(name)
    assert settled(theirs).sum() >= 20 and np.isnan(case.values).mean() > 0.1
    found = differences(case, theirs)
    assert found[~(found <= 1e-3)].to_dict() == {}


@pytest.mark.slow
@pytest.mark.parametrize("name", TERMS)
def test_the_stored_results_are_those_of_r(name):
    need_lmer()
    case, stored = stored_case(name)
    np.testing.assert_array_equal(case.values, simulated_case(name).values)
    rows = np.flatnonzero(settled(stored))[:4]
    theirs, _ = ask_r(replace(case, values=case.values[rows]))
    np.testing.assert_allclose(theirs, stored.iloc[rows], rtol=1e-4)
