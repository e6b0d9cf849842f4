"""What the report shows of the comparison of variants."""

from typing import Any

import pandas as pd


def comparison_results(table: pd.DataFrame) -> dict[str, Any]:
    rows = table.sort_values(["recommended", "average_precision"], ascending=False).to_dict("records")
    return {"rows": rows, "top": rows[0], "first": table["variant"].iloc[0]}
