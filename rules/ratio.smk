from pepweave.planning.ratio import diagnostic_settings


rule ratios:
    """Take the peptides' ratios, and keep the good ones."""
    input:
        unpack(look.step_inputs("ratios")),
    output:
        matrix=f"{results}/steps/ratios/{{step}}.parquet",
    params:
        step=look.step_settings("ratios"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/ratios/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/ratios.py"


rule normalize_ratios:
    """Centre each run's protein ratios."""
    input:
        unpack(look.step_inputs("normalize_ratios")),
    output:
        matrix=f"{results}/steps/normalize_ratios/{{step}}.parquet",
    params:
        step=look.step_settings("normalize_ratios"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/normalize_ratios/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/normalize_ratios.py"


rule fit_ratios:
    """Test every contrast of the labels' conditions."""
    input:
        unpack(look.step_inputs("fit_ratios")),
    output:
        fit=f"{results}/steps/fit_ratios/{{step}}.parquet",
    params:
        step=look.step_settings("fit_ratios"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/fit_ratios/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/fit_ratios.py"


rule diagnose_ratios:
    """Describe the runs, and set the tests side by side."""
    input:
        read=look.step("read"),
        filtered=look.step("filtered"),
        proteins=look.step("proteins"),
        normalized=look.step("normalized"),
        differential=f"{results}/{{analysis}}/differential.tsv",
    output:
        **layout.table_patterns("analysis", result_tables.RATIO_TABLES),
    params:
        settings=look.of_analysis(diagnostic_settings),
        code=fingerprint("diagnose_ratios"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/diagnose_ratios/{{analysis}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/diagnose_ratios.py"
