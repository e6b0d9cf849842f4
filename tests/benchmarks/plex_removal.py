"""How well two animals that were run in two TMT plexes agree, in the data of Plubell et al. (2017).

Run as `python -m tests.benchmarks.plex_removal`. No method is told which channels are repeats.
"""

import numpy as np
import pandas as pd

import pepweave
from tests.helpers import shared

REPEATS = {"R1_DG14": "DDC_GM_14", "R2_DW17": "DDC_WT_17"}


def gaps():
    """For each method, the median absolute log2 difference of the repeats, on the same proteins, and their number."""
    folder = shared("data", "tmt_plubell_irs")
    sheet = pd.read_csv(folder / "samples.tsv", sep="\t", dtype=str)[["sample", "condition", "plex", "channel"]]
    table = pd.read_csv(folder / "features.tsv.gz", sep="\t").drop(columns="feature").groupby("protein").first()
    table = table[sheet["sample"]].where(table[sheet["sample"]] > 0)
    is_reference = sheet["condition"] == "reference"

    def adjusted(samples, **keys):
        result = pepweave.prepare(table[samples["sample"]], samples=samples, **keys)
        return [result.tables[name].set_index("protein") for name in ("abundances", "abundances_adjusted")]

    def irs(loads):
        loaded = table / loads
        references = loaded[sheet["sample"][is_reference]].T.groupby(sheet["plex"][is_reference].to_numpy()).mean().T
        return np.log2(loaded / references[sheet["plex"]].to_numpy())

    plain, in_design = adjusted(sheet[~is_reference], design="~ condition + plex")
    found = {
        "not adjusted": plain,
        "IRS": irs(table.sum()).pipe(lambda ratios: ratios - ratios.median()),
        "references": adjusted(sheet, normalization="reference_channel")[1],
        "no references, plex in the design": in_design,
        "no references, plex not in the design": adjusted(sheet[~is_reference])[1],
    }
    differences = pd.DataFrame(
        {name: pd.concat({a: each[a] - each[b] for a, b in REPEATS.items()}) for name, each in found.items()}
    )
    return pd.DataFrame({"gap": differences.dropna().abs().median(), "pairs": differences.count()})


if __name__ == "__main__":
    print(gaps().round(3))
