"""The steps of a similarity screen."""

from collections.abc import Iterator

import pandas as pd

from pepweave.errors import InputError, quoted
from pepweave.matrix import Message
from pepweave.models.design.resolve import blamed_on
from pepweave.plan.analysis import Analysis, Choices, Variant, combinations
from pepweave.plan.config.source import Source
from pepweave.plan.jobs import InParts, Inputs, Job, UserFile, table_job
from pepweave.plan.samples import Selection
from pepweave.plan.steps import Context, Step, context_of
from pepweave.typedefs import Settings

SCREEN_KEYS = ("references", "marker_sets", "positives", "quantile", "cutoff", "resamples")
MESSAGE_TABLES = ("filtered", "messages")
COMPARTMENT_TABLES = ("compartments", "compartment_scores", "compartment_profiles")
SIMILARITY_TABLES = (
    *("similarity", "screens", "clusters", "signatures", "profiles"),
    *("split_proteins", "example_profiles", *MESSAGE_TABLES),
)


def plan_similarity(
    name: str, settings: Settings, *, read: Step, selection: Selection, seed: int, source: Source
) -> Analysis:
    samples = selection.samples
    groups = ["condition"] if "condition" in samples and (samples["condition"] != "").all() else []
    context = context_of(groups, seed)
    context["comparing"] = {"groups": groups, "of_conditions": False}
    stages = ["filter", "normalization", "imputation", "distance"]
    with blamed_on(source, "analyses", name):
        _check(settings, samples)
        variants = [
            Variant(
                label,
                choices,
                _steps(selection.first_steps(read, choices, context), choices, settings, context),
                {key: settings[key] for key in SCREEN_KEYS} | {"distance": choices["distance"], "seed": seed},
            )
            for label, choices in combinations(settings, stages)
        ]
    tables = [*SIMILARITY_TABLES, *["recovery"] * bool(settings["positives"]), *["distances"] * settings["full_matrix"]]
    tables = [*(tables if _screens(settings) else MESSAGE_TABLES), *COMPARTMENT_TABLES * bool(settings["compartments"])]
    left_out = quoted(selection.everything["sample"][selection.references])
    messages = [Message("info", f"These reference channels are not in the profiles: {left_out}.")] if left_out else []
    return Analysis(name, settings, variants, groups, tables, messages)


def _steps(first: dict[str, Step], choices: Choices, settings: Settings, context: Context) -> dict[str, Step]:
    imputed = first["normalized"].then_imputed(choices["imputation"], context)
    profiles = imputed.then("profiles", {key: settings[key] for key in ("gaps", "min_profiles")})
    if not _screens(settings):
        return first | {"tested": profiles}
    tree = {"level": settings["cluster_level"], "largest_tree": settings["largest_tree"]}
    return first | {"tested": profiles, "clustered": profiles.then("cluster_profiles", tree)}


def _screens(settings: Settings) -> bool:
    return bool(settings["references"] or settings["marker_sets"])


def _check(settings: Settings, samples: pd.DataFrame) -> None:
    if not _screens(settings):
        remedy = "Add one, as in `references: [CCNB1]`"
        if not settings["compartments"]:
            raise InputError(f"a screen needs a protein to compare with. {remedy}, or markers as `compartments: FILE`.")
        if settings["positives"] or settings["full_matrix"] or len(settings["distance"]) > 1:
            raise InputError(f"`positives`, `full_matrix` and a list for `distance` need a reference. {remedy}.")
    if twice := [name for name in settings["references"] if name in settings["marker_sets"]]:
        raise InputError(f"{quoted(twice)} names both a reference and a set of markers. Rename the set.")
    for plex, count in samples.get("plex", pd.Series("", samples.index)).value_counts().items():
        if count < 2:
            where = f'the plex "{plex}"' if plex else "this analysis"
            raise InputError(f"a profile needs at least 2 channels, and {where} has 1. Check the sheet and `subset`.")


def compartment_jobs(analysis: Analysis, seed: int) -> Iterator[Job]:
    for folder, job in _map_jobs(analysis):
        yield job
        inputs: Inputs = {**job.inputs, "assigned": job["compartments"]}
        yield table_job("check_compartments", folder, MESSAGE_TABLES, inputs, analysis.told)


def _map_jobs(analysis: Analysis) -> Iterator[tuple[str, Job]]:
    if markers := analysis.settings["compartments"]:
        for folder, variant in analysis.outcomes().items():
            inputs: Inputs = {"profiles": variant.steps["tested"], "markers": UserFile(markers)}
            yield folder, table_job("assign_compartments", folder, COMPARTMENT_TABLES, inputs)


def similarity_jobs(analysis: Analysis, seed: int) -> Iterator[Job]:
    jobs, maps = [], dict(_map_jobs(analysis))
    yield from maps.values()
    for folder, variant in analysis.outcomes().items():
        inputs: Inputs = {"profiles": variant.steps["clustered"], "read": InParts(variant.steps["read"])}
        if folder in maps:
            inputs = {**maps[folder].inputs, **inputs, "assigned": maps[folder]["compartments"]}
        jobs.append(table_job("screen", folder, SIMILARITY_TABLES, inputs, {**variant.final, **analysis.told}))
    yield from jobs
    distance, folder = analysis.variants[0].choices["distance"], analysis.folder
    if "recovery" in analysis.tables:
        yield table_job(
            "score_screen", folder, ["recovery"], {"similarity": jobs[0]["similarity"]}, {"method": distance["method"]}
        )
    if "distances" in analysis.tables:
        yield table_job(
            "distance_matrix", folder, ["distances"], {"profiles": analysis.steps["clustered"]}, {"distance": distance}
        )
