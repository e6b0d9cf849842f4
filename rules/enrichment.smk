from pepweave.planning.enrichment import enrichment_model
from pepweave.planning.layout import main_table


rule enrich:
    """Test an analysis's results for enrichment in the user's gene sets."""
    input:
        results=look.in_layout(main_table),
        gene_sets=look.setting("gene_sets"),
        tested=look.step("tested"),
        settings=look.record("whole"),
    output:
        enrichment=f"{results}/{{analysis}}/enrichment.tsv",
    params:
        kind=look.of_analysis("kind"),
        model=look.of_analysis(enrichment_model),
        options=look.setting("enrichment"),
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
