import numpy as np
import pandas as pd
import pytest

import pepweave
from pepweave.simulate.sites import simulate_sites
from pepweave.sites import site_places


@pytest.mark.parametrize(("kind", "course"), [("differential", (0, 1)), ("timecourse", (0, 0.3, 0.7, 1))])
def test_a_kinase_whose_substrates_only_became_more_abundant_is_not_active(kind, course, tmp_path):
    study = simulate_sites(np.random.default_rng(2), proteins=300, course=course, changing_sites=0, effect=2)
    early, late = (study.proteome.values[:, part].mean(axis=1) for part in (slice(4), slice(-4, None)))
    risen = study.proteome.features["protein"][late - early > 1.5]
    places = site_places(study.sites.features).drop_duplicates("protein")
    places = places[places["protein"].isin(risen)]
    sites = places["residue"] + places["position"].astype(str)
    pd.DataFrame({"kinase": "K", "protein": places["protein"], "site": sites}).to_csv(
        tmp_path / "known.csv", index=False
    )

    def last_p_value(**keys):
        result = pepweave.prepare(study.sites, type=kind, level="feature", kinases=str(tmp_path / "known.csv"), **keys)
        return result.tables["kinases"]["p_value"].iloc[-1]

    assert last_p_value() < 0.001 and last_p_value(adjust_for=study.proteome) > 0.05
