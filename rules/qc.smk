from pepweave.assessment.qc import QC_TABLES


rule qc:
    """Measure the quality of an analysis's samples."""
    input:
        read=planned.input("qc", "read"),
        before=planned.input("qc", "before"),
        after=planned.input("qc", "after"),
        with_controls=planned.input("qc", "with_controls"),
        tested=planned.input("qc", "tested"),
        results=planned.input("qc", "results"),
        upkeep=planned.upkeep("qc"),
    output:
        **layout.table_patterns("analysis", QC_TABLES, folder="qc/"),
    params:
        order=planned.order("qc"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/qc/{{analysis}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT
