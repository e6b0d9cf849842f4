from pepweave.analyses.metaprotein.plan import APPLIED_TABLES, METAPROTEIN_TABLES


rule join_block:
    """Align a further block of runs to the training data, and add its samples."""
    input:
        matrix=planned.input("join_block", "matrix"),
        other=planned.input("join_block", "other"),
    output:
        stored=f"{results}/steps/join_block/{{step}}.parquet",
    params:
        order=planned.order("join_block"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/join_block/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule filter_cohort:
    """Keep the features that a cohort measures well."""
    input:
        matrix=planned.input("filter_cohort", "matrix"),
    output:
        stored=f"{results}/steps/filter_cohort/{{step}}.parquet",
    params:
        order=planned.order("filter_cohort"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/filter_cohort/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule fit_metaproteins:
    """Sample the factor model, carrying on from the checkpoints of a killed run."""
    input:
        matrix=planned.input("fit_metaproteins", "matrix"),
    output:
        stored=f"{results}/steps/fit_metaproteins/{{step}}.parquet",
    params:
        order=planned.order("fit_metaproteins"),
    threads: lambda wildcards: planned.settings("fit_metaproteins")(wildcards)["chains"]
    resources:
        **costs.needs(costs.sampler, planned.settings("fit_metaproteins")),
    log:
        f"{results}/logs/fit_metaproteins/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule relabel:
    """Permute some identifications and fit again, to see how many the model corrects."""
    input:
        matrix=planned.input("relabel", "matrix"),
    output:
        stored=f"{results}/steps/relabel/{{step}}.tsv",
    params:
        order=planned.order("relabel"),
    threads: 1
    resources:
        **costs.needs(costs.sampler, planned.settings("relabel")),
    log:
        f"{results}/logs/relabel/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule train:
    """Build the predictor of the outcome, and cross-validate it."""
    input:
        matrix=planned.input("train", "matrix"),
    output:
        stored=f"{results}/steps/train/{{step}}.parquet",
    params:
        order=planned.order("train"),
    threads: 1
    resources:
        **costs.needs(costs.many_passes, planned.settings("train")),
    log:
        f"{results}/logs/train/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule metaproteins:
    """Describe the metaproteins, save the model and apply it to the new cohorts."""
    input:
        fit=planned.input("metaproteins", "fit"),
        tested=planned.input("metaproteins", "tested"),
        trained=planned.input("metaproteins", "trained"),
        relabelled=planned.input("metaproteins", "relabelled"),
        cohorts=planned.input("metaproteins", "cohorts"),
        fasta=planned.input("metaproteins", "fasta"),
        upkeep=planned.upkeep("metaproteins"),
    output:
        model=f"{results}/{{folder}}/model.parquet",
        **layout.table_patterns("folder", METAPROTEIN_TABLES),
    params:
        order=planned.order("metaproteins"),
    wildcard_constraints:
        folder=planned.places("metaproteins"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/metaproteins/{{folder}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule apply_model:
    """Apply a saved model to new cohorts."""
    input:
        normalized=planned.input("apply_model", "normalized"),
        cohorts=planned.input("apply_model", "cohorts"),
        model=planned.input("apply_model", "model"),
        upkeep=planned.upkeep("apply_model"),
    output:
        **layout.table_patterns("folder", APPLIED_TABLES),
    params:
        order=planned.order("apply_model"),
    wildcard_constraints:
        folder=planned.places("apply_model"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/apply_model/{{folder}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT
