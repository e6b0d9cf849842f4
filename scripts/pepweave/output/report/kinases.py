"""What the report shows of the kinases."""

from typing import Any

from pepweave.typedefs import Tables

_MOST_ROWS = 20


def kinase_results(tables: Tables) -> dict[str, Any]:
    told = tables["kinase_messages"]
    contrasts = [
        {
            "name": contrast,
            "tested": len(rows),
            "significant": int(rows["significant"].sum()),
            "rows": rows.head(_MOST_ROWS).to_dict("records"),
        }
        for contrast, rows in tables["kinases"].groupby("contrast", sort=False)
    ]
    return {"notes": told.loc[told["level"] != "warning", "text"].tolist(), "contrasts": contrasts}
