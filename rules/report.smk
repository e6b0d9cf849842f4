from pepweave.planning.repeating import step_files, user_files
from pepweave.planning.report import figure_inputs, report_contents, report_inputs, series_of, summary_inputs


rule summarize:
    """Write the values that an analysis tested, their means, and the heat map of its hits."""
    input:
        unpack(look.in_layout(summary_inputs)),
    output:
        **layout.table_patterns("analysis", result_tables.SUMMARY_TABLES),
    params:
        kind=look.of_analysis("kind"),
        dataset=look.setting("dataset"),
        series=look.of_analysis(series_of),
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
        unpack(look.in_layout(figure_inputs)),
    output:
        folder=directory(f"{results}/{{analysis}}/figures"),
    params:
        name=look.of_analysis("name"),
        type=look.of_analysis("kind"),
        settings=look.of_analysis("shown_settings"),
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
        report_inputs(layout),
        methods=f"{results}/steps/methods.json",
    output:
        page=f"{results}/report.html",
    params:
        analyses=lambda _: report_contents(layout),
        samples=lambda _: pages.links(),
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
        files=user_files(layout),
        tables=layout.result_tables(),
    output:
        provenance=f"{results}/provenance.json",
    params:
        settings=lambda _: layout.plan.settings,
        steps=lambda _: step_files(layout),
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
