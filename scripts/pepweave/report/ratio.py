"""What the report shows of a ratio analysis."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from pepweave.report.differential import differential_results

SUMMARIES = ("runs", "run_agreement", "fold_changes", "tests")


def ratio_results(tables: Mapping[str, pd.DataFrame], settings: Mapping[str, Any]) -> dict[str, Any]:
    return differential_results(tables, settings) | {name: tables[name].to_dict("records") for name in SUMMARIES}
