"""Random sequences of ordinary edits. After each, the results are those of a fresh run, and no user's file is touched.

PEPWEAVE_EDIT_SEEDS=1,2,3 tries other sequences.
"""

import copy
import json
import os
import random
import shutil

import pandas as pd
import pytest

from tests.workflow.running import run, small_study, tables_in, write_config

SEEDS = os.environ.get("PEPWEAVE_EDIT_SEEDS", "0").split(",")
OWN_NAMES = ("scores.tsv", "model.parquet", "figures/mine.svg", "qc/notes.tsv", "variants/linear/runs.tsv")


class EditedStudy:
    def __init__(self, folder, rng):
        self.folder, self.rng = folder, rng
        small_study(folder, proteins=60)
        self.data, self.sheet = (pd.read_csv(folder / name, sep="\t") for name in ("features.tsv", "samples.tsv"))
        main = {"contrasts": {"effect": {"numerator": "treated", "denominator": "control"}}, "rollup": "median"}
        second = {"normalization": "none", "level": "feature", "statistics": "linear"}
        self.state = {"analyses": {"main": main, "second": second}, "without": [], "factor": 1}
        self.history, self.planted, self.expected = [], {}, {}

    @property
    def analysis(self):
        return next(iter(self.state["analyses"].values()))

    def threshold(self):
        self.analysis["alpha"] = 0.5 if self.analysis.get("alpha") != 0.5 else 1e-3

    def contrast(self):
        sides = self.analysis["contrasts"]["effect"]
        sides["numerator"], sides["denominator"] = sides["denominator"], sides["numerator"]

    def method(self):
        others = [each for each in ("linear", "welch_t", "moderated_t") if each != self.analysis.get("statistics")]
        self.analysis["statistics"] = self.rng.choice(others)

    def truth(self):
        self.analysis["truth"] = None if self.analysis.get("truth") else "truth.tsv"

    def edit_sheet(self):
        self.state["without"] = [] if self.state["without"] else ["treated_3"]

    def edit_data(self):
        self.state["factor"] += 1

    def rename(self):
        first, *rest = self.state["analyses"].items()
        self.state["analyses"] = dict([(f"{first[0]}_again", first[1]), *rest])

    def remove(self):
        self.state["analyses"].pop("second", None)

    def go_back(self):
        self.state = copy.deepcopy(
            self.rng.choice([each for each in self.history if each != self.state] or [self.state])
        )

    def write(self, folder):
        write_config(folder, self.state["analyses"])
        data = self.data.copy()
        data.loc[::3, "control_1"] *= self.state["factor"]
        data.to_csv(folder / "features.tsv", sep="\t", index=False)
        self.sheet[~self.sheet["sample"].isin(self.state["without"])].to_csv(
            folder / "samples.tsv", sep="\t", index=False
        )
        for name in ("features.tsv", "samples.tsv"):
            os.utime(folder / name, (1e9, 1e9))  # as a file keeps its date when it is copied in

    def plant(self):
        for analysis in self.state["analyses"]:
            path = self.folder / "results" / analysis / self.rng.choice(OWN_NAMES)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(self.planted.setdefault(path, f"the user's file {len(self.planted)}"))

    def fresh_tables(self):
        if (key := json.dumps(self.state)) not in self.expected:
            fresh = self.folder.parent / f"fresh{len(self.expected)}"
            self.write(fresh)
            shutil.copy(self.folder / "truth.tsv", fresh)
            run(fresh, "tables")
            self.expected[key] = tables_in(fresh / "results")
        return self.expected[key]

    def check(self, target):
        self.history.append(copy.deepcopy(self.state))
        self.write(self.folder)
        self.plant()
        first = next(iter(self.state["analyses"]))
        run(self.folder, f"results/{first}/differential.tsv" if target == "one table" else target)
        results, expected = self.folder / "results", self.fresh_tables()
        asked = [first] if target == "one table" else self.state["analyses"]
        found = {
            name: content
            for name, content in tables_in(results).items()
            if name.partition("/")[0] in asked and results / name not in self.planted
        }
        assert {path: path.exists() and path.read_text() for path in self.planted} == self.planted
        assert [name for name in found if found[name] != expected.get(name)] == []
        assert set(found) >= ({f"{first}/differential.tsv"} if target == "one table" else set(expected))
        if target != "one table":
            recorded = json.loads((results / "provenance.json").read_text())["config"]["analyses"]
            assert list(recorded) == list(self.state["analyses"])
            assert recorded[first]["alpha"] == self.analysis.get("alpha", 0.05)
        if target == "all":
            pages = {path.name for path in results.glob("samples/study/*")}
            assert pages == set(self.sheet["sample"]) - set(self.state["without"])


@pytest.mark.slow
@pytest.mark.parametrize("seed", SEEDS)
def test_after_any_edits_the_results_are_those_of_a_fresh_run(seed, tmp_path):
    rng = random.Random(seed)
    study = EditedStudy(tmp_path / "study", rng)
    edits = ["threshold", "contrast", "method", "truth", "edit_sheet", "edit_data", "rename", "remove"]
    rng.shuffle(edits)
    rounds = [edits[at : at + 2] for at in range(0, len(edits), 2)]
    for _ in range(2):
        rounds.insert(rng.randint(1, len(rounds)), ["go_back"])
    rounds.append([rng.choice(["threshold", "contrast"])])
    targets = rng.sample(["all", "one table", "one table", *["tables"] * 4], len(rounds))
    study.check("tables")
    for names, target in zip(rounds, targets, strict=True):
        for name in names:
            getattr(study, name)()
        if loses_records := rng.random() < 0.6:
            shutil.rmtree(study.folder / ".snakemake")
        print(names, target, "without .snakemake" * loses_records)
        study.check(target)
