from pepweave.qc import QC_TABLES


rule qc:
    """Measure the quality of an analysis's samples."""
    input:
        read=layout.analysis_step("read"),
        before=layout.step_before_normalization,
        after=layout.analysis_step("normalized"),
        tested=layout.analysis_step("tested"),
    output:
        **layout.table_patterns("analysis", QC_TABLES, folder="qc/"),
    params:
        groups=layout.of_analysis("groups"),
        code=fingerprint("qc"),
    log:
        f"{results}/logs/qc/{{analysis}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/qc.py"
