from snakemake.utils import min_version

min_version("9.20")


# Snakemake would merge a default config into the user's own, so it is loaded only when there is none.
if "datasets" not in config and not workflow.overwrite_configfiles:

    configfile: "config/config.yaml"


include: "rules/plan.smk"


rule all:
    """The tables, the sample pages and the report."""
    default_target: True
    input:
        layout.table_targets(),
        layout.sample_pages(),
        f"{results}/report.html",


rule tables:
    """Every result table, with no figures, sample pages or report."""
    input:
        layout.table_targets(),


include: "rules/backbone.smk"
include: "rules/differential.smk"
include: "rules/samples.smk"
include: "rules/report.smk"
