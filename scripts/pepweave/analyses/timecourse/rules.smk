from pepweave.analyses.timecourse.plan import ILLUSTRATION_TABLES, REGRESSION_TABLES, TIME_TABLES


rule filter_series:
    """Keep the features that are seen in enough replicates at enough times."""
    input:
        matrix=planned.input("filter_series", "matrix"),
    output:
        stored=f"{results}/steps/filter_series/{{step}}.parquet",
    params:
        order=planned.order("filter_series"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/filter_series/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule fit_curves:
    """Test each series for change over time, and for differences between groups."""
    input:
        matrix=planned.input("fit_curves", "matrix"),
    output:
        stored=f"{results}/steps/fit_curves/{{step}}.parquet",
    params:
        order=planned.order("fit_curves"),
    threads: 1
    resources:
        **costs.needs(costs.many_passes),
    log:
        f"{results}/logs/fit_curves/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule adjust_curves:
    """Test each site's curve against that of its protein."""
    input:
        matrix=planned.input("adjust_curves", "matrix"),
        site_fit=planned.input("adjust_curves", "site_fit"),
        proteome=planned.input("adjust_curves", "proteome"),
        protein_fit=planned.input("adjust_curves", "protein_fit"),
    output:
        stored=f"{results}/steps/adjust_curves/{{step}}.parquet",
    params:
        order=planned.order("adjust_curves"),
    threads: 1
    resources:
        **costs.needs(costs.many_passes),
    log:
        f"{results}/logs/adjust_curves/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule patterns:
    """Call the changes, find their patterns, and write a time course's tables."""
    input:
        feature_fit=planned.input("patterns", "feature_fit"),
        fit=planned.input("patterns", "fit"),
        imputed=planned.input("patterns", "imputed"),
        tested=planned.input("patterns", "tested"),
        site_fit=planned.input("patterns", "site_fit"),
        proteome=planned.input("patterns", "proteome"),
        protein_fit=planned.input("patterns", "protein_fit"),
        rolled_up=planned.input("patterns", "rolled_up"),
        upkeep=planned.upkeep("patterns"),
    output:
        **layout.table_patterns("folder", TIME_TABLES),
    params:
        order=planned.order("patterns"),
    wildcard_constraints:
        folder=planned.places("patterns"),
    threads: 1
    resources:
        **costs.needs(costs.many_passes),
    log:
        f"{results}/logs/patterns/{{folder}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule illustrate_series:
    """Write the tables behind a time course's plots of counts and examples."""
    input:
        read=planned.input("illustrate_series", "read"),
        filtered=planned.input("illustrate_series", "filtered"),
        normalized=planned.input("illustrate_series", "normalized"),
        imputed=planned.input("illustrate_series", "imputed"),
        timecourse=planned.input("illustrate_series", "timecourse"),
        members=planned.input("illustrate_series", "members"),
        patterns=planned.input("illustrate_series", "patterns"),
        upkeep=planned.upkeep("illustrate_series"),
    output:
        **layout.table_patterns("analysis", ILLUSTRATION_TABLES),
    params:
        order=planned.order("illustrate_series"),
    wildcard_constraints:
        analysis=planned.places("illustrate_series"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/illustrate_series/{{analysis}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule workings:
    """Write out the tables that show how the regression normalization went."""
    input:
        normalized=planned.input("workings", "normalized"),
        upkeep=planned.upkeep("workings"),
    output:
        **layout.table_patterns("analysis", REGRESSION_TABLES),
    params:
        order=planned.order("workings"),
    wildcard_constraints:
        analysis=planned.places("workings"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/workings/{{analysis}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT
