from pepweave.planning.quality import column_of_tests, main_table, study_settings
from pepweave.qc import QC_TABLES


rule qc:
    """Measure the quality of an analysis's samples."""
    input:
        read=layout.analysis_step("read"),
        before=layout.step_before_normalization,
        after=layout.analysis_step("normalized"),
        tested=layout.analysis_step("tested"),
        results=lambda wildcards: main_table(layout, layout.analyses[wildcards.analysis]),
    output:
        **layout.table_patterns("analysis", QC_TABLES, folder="qc/"),
    params:
        groups=layout.of_analysis("groups"),
        study=lambda wildcards: study_settings(layout.analyses[wildcards.analysis]),
        test_column=lambda wildcards: column_of_tests(layout.analyses[wildcards.analysis]),
        code=fingerprint("qc"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/qc/{{analysis}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/qc.py"
