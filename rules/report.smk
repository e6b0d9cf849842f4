from pepweave.assessment.summary import SUMMARY_TABLES


rule summarize:
    """Write the values that an analysis tested, their means, and the heat map of its hits."""
    input:
        tested=planned.input("summarize", "tested"),
        listings=planned.input("summarize", "listings"),
        upkeep=planned.upkeep("summarize"),
    output:
        **layout.table_patterns("analysis", SUMMARY_TABLES),
    params:
        order=planned.order("summarize"),
    wildcard_constraints:
        analysis=planned.places("summarize"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/summarize/{{analysis}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule figures:
    """Draw an analysis's figures from its finished tables."""
    input:
        tables=planned.input("figures", "tables"),
        upkeep=planned.upkeep("figures"),
    output:
        index=f"{results}/{{analysis}}/figures/index.json",
    params:
        order=planned.order("figures"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/figures/{{analysis}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


# A folder of figures is a target too, though it is no rule's output.
for folder in set(publishing.captions.folders) & {os.path.normpath(each) for each in sys.argv}:

    rule:
        name:
            folder
        input:
            f"{folder}/index.json",


rule report:
    """Gather every analysis on one offline page."""
    input:
        methods=planned.input("report", "methods"),
        tables=planned.input("report", "tables"),
        qc=planned.input("report", "qc"),
        figures=planned.input("report", "figures"),
        features=planned.input("report", "features"),
        upkeep=planned.upkeep("report"),
    output:
        page=f"{results}/report.html",
    params:
        order=planned.order("report"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/report.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule provenance:
    """Record the settings, versions and input checksums of the run."""
    input:
        files=planned.input("provenance", "files"),
        tables=planned.input("provenance", "tables"),
        upkeep=planned.upkeep("provenance"),
    output:
        provenance=f"{results}/provenance.json",
    params:
        order=planned.order("provenance"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/provenance.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT
