from pepweave.planning.publishing import Publishing

publishing = Publishing(layout)


rule workbook:
    """Gather every analysis's main tables in one workbook."""
    input:
        [table["path"] for table in publishing.main_tables()],
    output:
        workbook=f"{results}/results.xlsx",
    params:
        tables=lambda _: publishing.main_tables(),
        code=fingerprint("workbook"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/workbook.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/workbook.py"


rule methods:
    """Describe each analysis as it ran, with citations."""
    input:
        publishing.methods_inputs(),
    output:
        text=f"{results}/methods.txt",
        parts=f"{results}/steps/methods.json",
    params:
        analyses=lambda _: publishing.accounts(),
        code=fingerprint("methods"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/methods.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/methods.py"
