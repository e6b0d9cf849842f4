from pepweave.plan.analysis import Analysis, Variant, combinations
from pepweave.plan.jobs import table_job
from pepweave.plan.steps import context_of

TABLES = ("spread", "filtered", "messages")


def plan_toy(name, settings, *, read, selection, seed, source):
    variants = []
    for label, choices in combinations(settings, ["filter", "normalization"]):
        steps = selection.first_steps(read, choices, context_of([], seed))
        variants.append(Variant(label, choices, steps | {"tested": steps["normalized"]}))
    return Analysis(name, settings, variants, groups=[], tables=TABLES)


def toy_jobs(analysis, seed):
    for folder, variant in analysis.outcomes().items():
        settings = {"least_sd": analysis.settings["least_sd"], **analysis.told}
        yield table_job("measure_spread", folder, TABLES, {"tested": variant.steps["tested"]}, settings)
