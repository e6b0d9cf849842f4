rule fit:
    """Test every contrast, once or over many imputations."""
    input:
        matrix=planned.input("fit", "matrix"),
        features=planned.input("fit", "features"),
    output:
        stored=f"{results}/steps/fit/{{step}}.parquet",
    params:
        order=planned.order("fit"),
    threads: 1
    resources:
        **costs.needs(costs.whole_table, planned.settings("fit")),
    log:
        f"{results}/logs/fit/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT
