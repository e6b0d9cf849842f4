rule filter_series:
    """Keep the features that are seen in enough replicates at enough times."""
    input:
        unpack(look.step_inputs("filter_series")),
    output:
        matrix=f"{results}/steps/filter_series/{{step}}.parquet",
    params:
        step=look.step_settings("filter_series"),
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
        unpack(look.step_inputs("fit_curves")),
    output:
        fit=f"{results}/steps/fit_curves/{{step}}.parquet",
    params:
        step=look.step_settings("fit_curves"),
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
        feature_fit=look.step("feature_fit"),
        fit=look.step("fit"),
        imputed=look.step("imputed"),
        tested=look.step("tested"),
        settings=look.record("core"),
    output:
        **layout.table_patterns("outcome", result_tables.TIME_TABLES),
    params:
        settings=look.final_settings,
        messages=look.planning_messages,
        code=fingerprint("patterns"),
    wildcard_constraints:
        outcome=look.outcomes_of("timecourse"),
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
        read=look.step("read"),
        filtered=look.step("filtered"),
        normalized=look.step("normalized"),
        imputed=look.step("imputed"),
        **layout.table_patterns("analysis", ["timecourse", "members", "patterns"]),
    output:
        **layout.table_patterns("analysis", result_tables.ILLUSTRATION_TABLES),
    params:
        settings=look.final_settings,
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
        matrix=look.step("normalized"),
    output:
        **layout.table_patterns("analysis", result_tables.REGRESSION_TABLES),
    params:
        code=fingerprint("workings"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/workings/{{analysis}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/workings.py"
