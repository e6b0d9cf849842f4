rule sample_reference:
    """Summarize the other samples once, so that a sample's job reads only its own column."""
    input:
        matrix=planned.input("sample_reference", "matrix"),
        normalized=planned.input("sample_reference", "normalized"),
    output:
        stored=f"{results}/steps/sample_reference/{{step}}.parquet",
    params:
        order=planned.order("sample_reference"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/sample_reference/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule check_samples:
    """Find the samples that seem swapped, outlying, sparse or copied, for their pages."""
    input:
        tested=planned.input("check_samples", "tested"),
        before=planned.input("check_samples", "before"),
        after=planned.input("check_samples", "after"),
        upkeep=planned.upkeep("check_samples"),
    output:
        warnings=f"{results}/steps/check_samples/{{dataset}}.tsv",
    params:
        order=planned.order("check_samples"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/check_samples/{{dataset}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule sample_page:
    """Write one sample's table and QC page."""
    input:
        read=planned.input("sample_page", "read"),
        filtered=planned.input("sample_page", "filtered"),
        proteins=planned.input("sample_page", "proteins"),
        normalized=planned.input("sample_page", "normalized"),
        reference=planned.input("sample_page", "reference"),
        runs=planned.input("sample_page", "runs"),
        warnings=planned.input("sample_page", "warnings"),
        upkeep=planned.upkeep("sample_page"),
    output:
        table=f"{results}/samples/{{dataset}}/{{sample}}/features.tsv",
        page=f"{results}/samples/{{dataset}}/{{sample}}/qc.html",
    params:
        order=planned.order("sample_page"),
    priority: -1  # they fill the cores that the analyses leave idle
    threads: 1
    resources:
        **costs.needs(costs.one_column),
    log:
        f"{results}/logs/sample_page/{{dataset}}/{{sample}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT
