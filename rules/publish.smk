rule workbook:
    """Gather every analysis's main tables in one workbook."""
    input:
        tables=planned.input("workbook", "tables"),
        upkeep=planned.upkeep("workbook"),
    output:
        workbook=f"{results}/results.xlsx",
    params:
        order=planned.order("workbook"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/workbook.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule h5ad:
    """Put an analysis's abundances, sheet and results in one file for scanpy and R."""
    input:
        tables=planned.input("h5ad", "tables"),
        upkeep=planned.upkeep("h5ad"),
    output:
        h5ad=f"{results}/{{analysis}}/abundances.h5ad",
    params:
        order=planned.order("h5ad"),
    wildcard_constraints:
        analysis=planned.places("h5ad"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/h5ad/{{analysis}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule methods:
    """Describe each analysis as it ran, with citations."""
    input:
        tables=planned.input("methods", "tables"),
        upkeep=planned.upkeep("methods"),
    output:
        text=f"{results}/methods.txt",
        parts=f"{results}/steps/methods.json",
    params:
        order=planned.order("methods"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/methods.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT
