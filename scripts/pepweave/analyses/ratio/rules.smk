from pepweave.analyses.ratio.plan import RATIO_TABLES


rule ratios:
    """Take the peptides' ratios, and keep the good ones."""
    input:
        matrix=planned.input("ratios", "matrix"),
    output:
        stored=f"{results}/steps/ratios/{{step}}.parquet",
    params:
        order=planned.order("ratios"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/ratios/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule normalize_ratios:
    """Centre each run's protein ratios."""
    input:
        matrix=planned.input("normalize_ratios", "matrix"),
    output:
        stored=f"{results}/steps/normalize_ratios/{{step}}.parquet",
    params:
        order=planned.order("normalize_ratios"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/normalize_ratios/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule fit_ratios:
    """Test every contrast of the labels' conditions."""
    input:
        matrix=planned.input("fit_ratios", "matrix"),
        read=planned.input("fit_ratios", "read"),
        proteins=planned.input("fit_ratios", "proteins"),
    output:
        stored=f"{results}/steps/fit_ratios/{{step}}.parquet",
    params:
        order=planned.order("fit_ratios"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/fit_ratios/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule diagnose_ratios:
    """Describe the runs, and set the tests side by side."""
    input:
        read=planned.input("diagnose_ratios", "read"),
        filtered=planned.input("diagnose_ratios", "filtered"),
        proteins=planned.input("diagnose_ratios", "proteins"),
        normalized=planned.input("diagnose_ratios", "normalized"),
        differential=planned.input("diagnose_ratios", "differential"),
        upkeep=planned.upkeep("diagnose_ratios"),
    output:
        **layout.table_patterns("analysis", RATIO_TABLES),
    params:
        order=planned.order("diagnose_ratios"),
    wildcard_constraints:
        analysis=planned.places("diagnose_ratios"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/diagnose_ratios/{{analysis}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT
