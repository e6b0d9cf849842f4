rule summarize:
    """Write the values that an analysis tested, their means, and the heat map of its hits."""
    input:
        unpack(layout.summary_inputs),
    output:
        **layout.table_patterns("analysis", leftovers.SUMMARY_TABLES),
    params:
        kind=layout.of_analysis("kind"),
        dataset=lambda wildcards: layout.analyses[wildcards.analysis].settings["dataset"],
        code=fingerprint("summarize"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/summarize/{{analysis}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/summarize.py"


rule figures:
    """Draw an analysis's figures from its finished tables."""
    input:
        unpack(layout.figure_inputs),
    output:
        folder=directory(f"{results}/{{analysis}}/figures"),
    params:
        name=layout.of_analysis("name"),
        type=layout.of_analysis("kind"),
        settings=layout.of_analysis("shown_settings"),
        code=fingerprint("figures"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/figures/{{analysis}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/figures.py"


rule report:
    """Gather every analysis on one offline page."""
    input:
        layout.report_inputs(),
        methods=f"{results}/steps/methods.json",
    output:
        page=f"{results}/report.html",
    params:
        analyses=lambda _: layout.report_contents(),
        samples=lambda _: layout.sample_links(),
        version=__version__,
        code=fingerprint("report"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/report.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/report.py"


rule provenance:
    """Record the settings, versions and input checksums of the run."""
    input:
        files=layout.user_files(),
        tables=layout.result_tables(),
    output:
        provenance=f"{results}/provenance.json",
    params:
        settings=lambda _: layout.plan.settings,
        steps=lambda _: layout.step_files(),
        code=fingerprint("provenance"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/provenance.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/provenance.py"
