from pepweave.planning.layout import main_table
from pepweave.planning.quality import column_of_tests, step_before_normalization, study_settings
from pepweave.qc import QC_TABLES


rule qc:
    """Measure the quality of an analysis's samples."""
    input:
        read=look.step("read"),
        before=look.in_layout(step_before_normalization),
        after=look.step("normalized"),
        tested=look.step("tested"),
        results=look.in_layout(main_table),
    output:
        **layout.table_patterns("analysis", QC_TABLES, folder="qc/"),
    params:
        groups=look.of_analysis("groups"),
        study=look.of_analysis(study_settings),
        test_column=look.of_analysis(column_of_tests),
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
