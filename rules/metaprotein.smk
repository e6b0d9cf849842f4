rule filter_cohort:
    """Keep the features that a cohort measures well."""
    input:
        unpack(look.step_inputs("filter_cohort")),
    output:
        matrix=f"{results}/steps/filter_cohort/{{step}}.parquet",
    params:
        step=look.step_settings("filter_cohort"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/filter_cohort/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/filter_cohort.py"


rule fit_metaproteins:
    """Sample the factor model, carrying on from the checkpoints of a killed run."""
    input:
        unpack(look.step_inputs("fit_metaproteins")),
    output:
        posterior=f"{results}/steps/fit_metaproteins/{{step}}.parquet",
    params:
        step=look.step_settings("fit_metaproteins"),
    threads: lambda wildcards: look.step_settings("fit_metaproteins")(wildcards)["chains"]
    resources:
        **costs.needs(costs.sampler, look.step_settings("fit_metaproteins")),
    log:
        f"{results}/logs/fit_metaproteins/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/fit_metaproteins.py"


rule train:
    """Build the predictor of the outcome, and cross-validate it."""
    input:
        unpack(look.step_inputs("train")),
    output:
        trained=f"{results}/steps/train/{{step}}.parquet",
    params:
        step=look.step_settings("train"),
    threads: 1
    resources:
        **costs.needs(costs.many_passes, look.step_settings("train")),
    log:
        f"{results}/logs/train/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/train.py"


rule metaproteins:
    """Describe the metaproteins, save the model and apply it to the new cohorts."""
    input:
        unpack(look.cohort_inputs),
        settings=look.record("core"),
    output:
        model=f"{results}/{{outcome}}/model.parquet",
        **layout.table_patterns("outcome", result_tables.METAPROTEIN_TABLES),
    params:
        settings=look.final_settings,
        cohorts=look.cohort_names,
        messages=look.planning_messages,
        code=fingerprint("metaproteins"),
    wildcard_constraints:
        outcome=look.outcomes_of("metaprotein"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/metaproteins/{{outcome}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/metaproteins.py"


rule apply_model:
    """Apply a saved model to new cohorts."""
    input:
        unpack(look.cohort_inputs),
        settings=look.record("core"),
    output:
        **layout.table_patterns("outcome", result_tables.APPLIED_TABLES),
    params:
        settings=look.final_settings,
        cohorts=look.cohort_names,
        messages=look.planning_messages,
        code=fingerprint("apply_model"),
    wildcard_constraints:
        outcome=look.outcomes_of("saved_model"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/apply_model/{{outcome}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/apply_model.py"
