"""What a pull-down found, in plain text."""

from collections.abc import Iterator

import pandas as pd

from pepweave.assessment.summary.nouns import row_noun
from pepweave.output.report.finding import Finding, Hit, counted, fold_change, in_turn, seen_in, significance, top_rows
from pepweave.typedefs import Settings, Tables


def pulldown_finding(tables: Tables, settings: Settings) -> Finding:
    table, baits, noun = tables["interactors"], tables["baits"], row_noun(tables, settings)
    partners = table[table["significant"].eq(True) & ~table["is_bait"]]
    counts, control = partners["bait"].value_counts(), " and ".join(settings["control"])
    found = partners["id"].nunique()
    amount = f"{counted(found, noun) if found else f'No {noun}'} {'are' if found > 1 else 'is'}"
    if len(baits) == 1:
        sentence = f"{amount} enriched with {baits['bait'].iloc[0]} over {control}."
    else:
        sentence = f"{amount} enriched over {control} with {'at least one' if found else 'any'} of {len(baits)} baits"
        sentence += f", most with {counts.index[0]} ({counts.iloc[0]:,})." if found else "."
    if failed := baits.loc[baits["status"] == "not recovered", "bait"].tolist():
        sentence += f" The bait itself is not enriched for {', '.join(failed)}."
    hits = (_hits(bait, partners[partners["bait"] == bait], tables) for bait in counts.index)
    return Finding(
        sentence, f"{significance(settings)} The bait itself is not counted.", in_turn(hits), "Top interactors"
    )


def _hits(bait: str, rows: pd.DataFrame, tables: Tables) -> Iterator[Hit]:
    for row in top_rows(rows):
        change = f"{fold_change(row['log2_fc'])} with {bait} than with {row['control']}"
        words = change if row["n_in_control"] else f"only with {bait}, not with {row['control']}"
        totals = [int(tables["sheet"]["condition"].eq(side).sum()) for side in (bait, row["control"])]
        words += f"; {seen_in((row['n_in_bait'], row['n_in_control']), totals)}"
        words += "; comes down with every bait" * bool(row["with_every_bait"] and len(tables["baits"]) > 1)
        yield Hit(bait, row["id"], row["name"], words, row["q_value"], 1)
