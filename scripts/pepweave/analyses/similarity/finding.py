"""What a similarity screen found, in plain text."""

from collections.abc import Iterator

import pandas as pd

from pepweave.output.report.finding import Finding, Hit, counted, in_turn, share_of, top_rows
from pepweave.typedefs import Settings, Tables


def similarity_finding(tables: Tables, settings: Settings) -> Finding:
    screens, table = tables["screens"], tables["similarity"]
    listed, first = table[table["shortlisted"] & (table["rank"] > 0)], screens.iloc[0]
    if len(screens) == 1:
        amount = share_of(len(listed), int(first["n_proteins"]), "protein", "is", "are")
        sentence = f"{amount} shortlisted for a profile like that of {first['reference']}."
    else:
        found = listed["protein"].nunique()
        sentence = f"{counted(found, 'protein')} {'is' if found == 1 else 'are'} shortlisted for a profile like that "
        sentence += f"of one of {len(screens):,} references."
    if "compartments" in tables:
        sentence += f" {compartment_finding(tables, settings).sentence}"
    basis = (
        "A profile is how a protein is spread over the samples. A shortlist orders candidates and is no test: "
        "it has entries even where no protein is related to the reference."
    )
    hits = (_nearest(str(name), rows) for name, rows in listed.groupby("reference", sort=False))
    return Finding(sentence, basis, in_turn(hits), "Most alike")


def _nearest(reference: str, rows: pd.DataFrame) -> Iterator[Hit]:
    for row in top_rows(rows.sort_values("rank"), "protein"):
        words = f"rank {row['rank']:.0f} in likeness to {reference}; from {counted(row['n_profiles'], 'profile')}"
        if pd.notna(share := row.get("shortlist_share")):
            words += f"; shortlisted in {share:.0%} of resamplings"
        yield Hit(reference, row["protein"], row["name"], words)


def compartment_finding(tables: Tables, settings: Settings) -> Finding:
    table, scores = tables["compartments"], tables["compartment_scores"]
    others, sure = table[~table["is_marker"]], int(scores["n_sure"].sum())
    sentence = f"{share_of(sure, len(others), 'protein', 'is', 'are')} placed firmly in one of "
    sentence += f"{counted(len(scores), 'compartment')}."
    best = others[others["compartment"] != ""].sort_values("probability", ascending=False, kind="stable")
    hits = [
        Hit("Compartments", row["protein"], row["name"], f"{row['compartment']}; probability {row['probability']:.2f}")
        for row in top_rows(best.drop_duplicates("compartment"), "protein")
    ]
    basis = "Firmly means with a probability above 0.9. Markers, whose compartment you gave, are not counted."
    return Finding(sentence, basis, hits, "The surest in each compartment" if len(hits) == len(scores) else "Surest")
