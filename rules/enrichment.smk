from pepweave.planning.enrichment import enrichment_inputs, enrichment_model


rule enrich:
    """Test an analysis's results for enrichment in the user's gene sets."""
    input:
        unpack(lambda wildcards: enrichment_inputs(layout.analyses[wildcards.analysis], layout.listings(wildcards.analysis))),
        tested=layout.analysis_step("tested"),
    output:
        enrichment=f"{results}/{{analysis}}/enrichment.tsv",
    params:
        kind=layout.of_analysis("kind"),
        model=lambda wildcards: enrichment_model(layout.analyses[wildcards.analysis]),
        options=lambda wildcards: layout.analyses[wildcards.analysis].settings["enrichment"],
        code=fingerprint("enrich"),
    threads: 1
    resources:
        **costs.needs(costs.many_passes),
    log:
        f"{results}/logs/enrich/{{analysis}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/enrich.py"
