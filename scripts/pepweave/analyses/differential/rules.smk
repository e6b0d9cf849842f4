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


rule adjust:
    """Test each site's change beyond that of its protein."""
    input:
        matrix=planned.input("adjust", "matrix"),
        site_fit=planned.input("adjust", "site_fit"),
        proteome=planned.input("adjust", "proteome"),
        protein_fit=planned.input("adjust", "protein_fit"),
    output:
        stored=f"{results}/steps/adjust/{{step}}.parquet",
    params:
        order=planned.order("adjust"),
    threads: 1
    resources:
        **costs.needs(costs.whole_table, planned.settings("adjust")),
    log:
        f"{results}/logs/adjust/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT
