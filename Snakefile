from snakemake.utils import min_version

min_version("9.20")


# Checks the config and plans the jobs. With no config given, it loads config/config.yaml.
include: "rules/plan.smk"


report: "resources/captions/workflow.rst"


rule all:
    """The tables, the sample pages, the report, the workbook, the h5ad files and the methods text."""
    default_target: True
    input:
        list(publishing.reported(report, planned.state.is_current)),
        layout.table_targets(),
        pages.targets(),
        publishing.h5ad_targets(),
    params:
        captions=publishing.captions,


rule tables:
    """Every result table and the quality checks, with no figures, sample pages or report."""
    input:
        layout.table_targets(),


include: "rules/backbone.smk"
include: "rules/contrasts.smk"
include: "rules/comparison.smk"
include: "rules/enrichment.smk"
include: "rules/kinases.smk"
include: "rules/samples.smk"
include: "rules/qc.smk"
include: "rules/batches.smk"
include: "rules/report.smk"
include: "rules/publish.smk"


for folder in type_folders():

    include: str(folder / "rules.smk")
