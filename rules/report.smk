rule qc:
    """Measure the quality of an analysis's samples."""
    input:
        read=layout.analysis_step("read"),
        before=layout.step_before_normalization,
        after=layout.analysis_step("normalized"),
        tested=layout.analysis_step("tested"),
    output:
        samples=f"{results}/{{analysis}}/qc/samples.tsv",
        pca=f"{results}/{{analysis}}/qc/pca.tsv",
        correlations=f"{results}/{{analysis}}/qc/correlations.tsv",
        gaps=f"{results}/{{analysis}}/qc/gaps.tsv",
    params:
        groups=layout.of_analysis("groups"),
        code=fingerprint("qc"),
    log:
        f"{results}/logs/qc/{{analysis}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/qc.py"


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
    output:
        page=f"{results}/report.html",
    params:
        analyses=lambda _: layout.report_contents(),
        samples=lambda _: layout.sample_links(),
        version=__version__,
        code=fingerprint("report"),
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
    log:
        f"{results}/logs/provenance.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/provenance.py"
