import numpy as np
import pandas as pd

from pepweave.arrays import variance_observed
from pepweave.messages import with_messages


def spread_tables(*, tested, least_sd, messages):
    table = tested.features[["feature", "protein"]].rename(columns={"feature": "id"})
    table = table.assign(sd=np.sqrt(variance_observed(tested.values))).sort_values("sd", ascending=False)
    tables = {"spread": table.assign(hit=table["sd"] >= least_sd), "filtered": pd.DataFrame(tested.removals)}
    return with_messages(tables, tested.messages, messages)
