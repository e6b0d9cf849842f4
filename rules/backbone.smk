rule read:
    """Read a dataset's tables and join them to its sample sheet."""
    input:
        files=planned.input("read", "files"),
    output:
        stored=f"{results}/steps/read/{{step}}.parquet",
    params:
        order=planned.order("read"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/read/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule filter:
    """Keep an analysis's samples, and the features that pass its filters."""
    input:
        matrix=planned.input("filter", "matrix"),
    output:
        stored=f"{results}/steps/filter/{{step}}.parquet",
    params:
        order=planned.order("filter"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/filter/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule normalize:
    """Remove systematic shifts between samples."""
    input:
        matrix=planned.input("normalize", "matrix"),
    output:
        stored=f"{results}/steps/normalize/{{step}}.parquet",
    params:
        order=planned.order("normalize"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/normalize/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule add_controls:
    """Put the QC pools and blanks beside the normalized samples."""
    input:
        matrix=planned.input("add_controls", "matrix"),
        read=planned.input("add_controls", "read"),
    output:
        stored=f"{results}/steps/add_controls/{{step}}.parquet",
    params:
        order=planned.order("add_controls"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/add_controls/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule filter_on_pools:
    """Remove the features that the QC pools repeat badly."""
    input:
        matrix=planned.input("filter_on_pools", "matrix"),
    output:
        stored=f"{results}/steps/filter_on_pools/{{step}}.parquet",
    params:
        order=planned.order("filter_on_pools"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/filter_on_pools/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule correct_drift:
    """Subtract each feature's drift along the run order."""
    input:
        matrix=planned.input("correct_drift", "matrix"),
    output:
        stored=f"{results}/steps/correct_drift/{{step}}.parquet",
    params:
        order=planned.order("correct_drift"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/correct_drift/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule drop_controls:
    """Keep the study's samples, after a step that also needed the controls."""
    input:
        matrix=planned.input("drop_controls", "matrix"),
    output:
        stored=f"{results}/steps/drop_controls/{{step}}.parquet",
    params:
        order=planned.order("drop_controls"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/drop_controls/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule impute:
    """Fill the gaps once."""
    input:
        matrix=planned.input("impute", "matrix"),
    output:
        stored=f"{results}/steps/impute/{{step}}.parquet",
    params:
        order=planned.order("impute"),
    threads: 1
    resources:
        **costs.needs(costs.many_passes),
    log:
        f"{results}/logs/impute/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule rollup:
    """Summarize each protein's features."""
    input:
        matrix=planned.input("rollup", "matrix"),
    output:
        stored=f"{results}/steps/rollup/{{step}}.parquet",
    params:
        order=planned.order("rollup"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/rollup/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule settings:
    """Record an analysis's settings, and clear away the results that no longer follow them."""
    input:
        read=planned.input("settings", "read"),
        upkeep=planned.upkeep("settings"),
    output:
        settings=f"{results}/steps/settings/{{analysis}}.json",
    params:
        order=planned.order("settings"),
        clearing=planned.clearing,
    threads: 1
    resources:
        **costs.needs(costs.one_column),
    log:
        f"{results}/logs/settings/{{analysis}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT
