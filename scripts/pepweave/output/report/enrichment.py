"""What the report shows of the gene sets."""

from typing import Any

import pandas as pd

from pepweave.output.figures.top_sets import TESTS, top_sets

_MOST_NAMES = 8


def enrichment_results(table: pd.DataFrame) -> list[dict[str, Any]]:
    return [
        {
            "name": contrast,
            "background": rows["background"].iloc[0],
            "tests": [_test(str(test), own) for test, own in rows.groupby("test", sort=False)],
        }
        for contrast, rows in table.groupby("contrast", sort=False)
    ]


def _test(test: str, rows: pd.DataFrame) -> dict[str, Any]:
    top = top_sets(rows, test)
    return {
        "name": test,
        "title": TESTS[test],
        "tested": int(rows["p_value"].notna().sum()),
        "significant": int(rows["significant"].eq(True).sum()),
        "note": _note(rows),
        "rows": top.assign(hit_names=[_shortened(names) for names in top["hit_names"]]).to_dict("records"),
    }


def _note(rows: pd.DataFrame) -> str:
    if rows["test"].iloc[0] != "all" or "collection" not in rows:
        return rows["note"].iloc[0]
    by_note = rows.groupby("note", sort=False)["collection"].agg(", ".join)
    return "; ".join(f"{note} ({names})" if names else str(note) for note, names in by_note.items())


def _shortened(listed: str) -> str:
    names = listed.split(", ")
    return ", ".join(names[:_MOST_NAMES]) + (f" and {len(names) - _MOST_NAMES} more" if names[_MOST_NAMES:] else "")
