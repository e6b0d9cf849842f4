"""The methods paragraph of a planned analysis of the examples."""

from pepweave.output.publishing.methods import describe
from pepweave.plan.plan import make_plan
from pepweave.runtime.publishing import account
from tests.helpers import ROOT

KINDS = {
    "differential": ("label_free", {}),
    "pulldown": ("pulldown", {"type": "pulldown"}),
    "ratio": ("labelled", {"type": "ratio"}),
    "timecourse": ("time_course", {"type": "timecourse"}),
    "similarity": ("cell_cycle", {"type": "similarity", "references": ["SIM00001"]}),
    "compartments": ("cell_cycle", {"type": "similarity", "compartments": str(ROOT / "Snakefile")}),
    "metaprotein": ("cohort", {"type": "metaprotein", "outcome": {"column": "outcome", "positive": "responder"}}),
    "saved_model": ("cohort", {"type": "metaprotein", "model": str(ROOT / "Snakefile")}),
}
RUN = dict.fromkeys(["auto", "no_abundance", "one_reference", "fewer_resamples", "no_resamples", "chose_counts"])
RUN |= {"format": "a wide table", "quantity": "intensity", "dimensions": {}, "peptides_counted_per_run": False}
RUN |= {"samples": 8, "removals": [{"kept": 2000}, {"reason": "decoys", "removed": 7, "kept": 1993}]}


def planned(kind, **settings):
    example, base = KINDS[kind]
    folder = ROOT / "resources/example" / example
    dataset = {"path": str(next(folder.glob("features.*"))), "samples": str(folder / "samples.tsv")}
    plan = make_plan({"seed": 41, "datasets": {"d": dataset}, "analyses": {"a": base | settings}})
    return account(plan.analyses["a"], plan.settings)


def paragraph(kind="differential", run=None, **settings):
    return describe(planned(kind, **settings), RUN | (run or {}))["paragraph"]
