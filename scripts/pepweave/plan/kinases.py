"""The job that scores kinases, and the analyses that can have one."""

from collections.abc import Mapping

from pepweave.plan.analysis import Analysis
from pepweave.plan.config.source import Source
from pepweave.plan.jobs import Input, Job, Output, UserFile, table_job

KINASE_TABLES = ("kinases", "kinase_sites", "kinase_messages")


def kinase_tables(analysis: Analysis, source: Source) -> tuple[str, ...]:
    if not analysis.settings["kinases"]:
        return ()
    path = ("analyses", analysis.name, "kinases")
    if analysis.traits.changes is None:
        problem = "kinases are scored from the changes of sites in a differential, ratio or time course analysis"
        raise source.error(path, f"{problem}, and this is a {analysis.traits.title.lower()} one. Remove `kinases`.")
    if analysis.settings["level"] == "protein":
        raise source.error(path, "kinases are scored from sites, which this analysis rolls up. Set `level: feature`.")
    return KINASE_TABLES


def kinase_job(analysis: Analysis, made: Mapping[str, Output]) -> Job:
    settings, steps = analysis.settings, analysis.steps
    inputs: dict[str, Input] = {
        "results": made[analysis.traits.changes_table],
        "tested": steps["tested"],
        "kinases": UserFile(settings["kinases"]),
    }
    if fasta := steps["read"].files.get("fasta"):
        inputs["fasta"] = UserFile(str(fasta))
    about = {
        "kind": analysis.kind,
        "design": steps["fit"].settings["model"] if analysis.model else analysis.variants[0].final,
        "min_sites": settings["min_kinase_sites"],
        "alpha": settings["alpha"],
    }
    return table_job("score_kinases", analysis.folder, KINASE_TABLES, inputs, about)
