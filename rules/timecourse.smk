rule filter_series:
    """Keep the features that are seen in enough replicates at enough times."""
    input:
        unpack(layout.step_inputs("filter_series")),
    output:
        matrix=f"{results}/steps/filter_series/{{step}}.parquet",
    params:
        step=layout.step_settings("filter_series"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/filter_series/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/filter_series.py"


rule fit_curves:
    """Test each series for change over time, and for differences between groups."""
    input:
        unpack(layout.step_inputs("fit_curves")),
    output:
        fit=f"{results}/steps/fit_curves/{{step}}.parquet",
    params:
        step=layout.step_settings("fit_curves"),
    threads: 1
    resources:
        **costs.needs(costs.many_passes),
    log:
        f"{results}/logs/fit_curves/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/fit_curves.py"


rule patterns:
    """Call the changes, find their patterns, and write a time course's tables."""
    input:
        feature_fit=layout.outcome_step("feature_fit"),
        fit=layout.outcome_step("fit"),
        imputed=layout.outcome_step("imputed"),
        tested=layout.outcome_step("tested"),
        settings=layout.outcome_record,
    output:
        **layout.table_patterns("outcome", leftovers.TIME_TABLES),
    params:
        settings=layout.final_settings,
        messages=layout.planning_messages,
        code=fingerprint("patterns"),
    wildcard_constraints:
        outcome=layout.outcomes_of("timecourse"),
    threads: 1
    resources:
        **costs.needs(costs.many_passes),
    log:
        f"{results}/logs/patterns/{{outcome}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/patterns.py"


rule illustrate_series:
    """Write the tables behind a time course's plots of counts and examples."""
    input:
        read=layout.analysis_step("read"),
        filtered=layout.analysis_step("filtered"),
        normalized=layout.analysis_step("normalized"),
        imputed=layout.analysis_step("imputed"),
        **layout.table_patterns("analysis", ["timecourse", "members", "patterns"]),
    output:
        **layout.table_patterns("analysis", leftovers.ILLUSTRATION_TABLES),
    params:
        settings=layout.final_settings,
        code=fingerprint("illustrate_series"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/illustrate_series/{{analysis}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/illustrate_series.py"


rule workings:
    """Write out the tables that show how the regression normalization went."""
    input:
        matrix=layout.analysis_step("normalized"),
    output:
        **layout.table_patterns("analysis", leftovers.REGRESSION_TABLES),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/workings/{{analysis}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/workings.py"
