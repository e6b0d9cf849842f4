rule enrich:
    """Test an analysis's results for enrichment in the user's gene sets."""
    input:
        results=planned.input("enrich", "results"),
        tested=planned.input("enrich", "tested"),
        gene_sets=planned.input("enrich", "gene_sets"),
        upkeep=planned.upkeep("enrich"),
    output:
        enrichment=f"{results}/{{analysis}}/enrichment.tsv",
    params:
        order=planned.order("enrich"),
    wildcard_constraints:
        analysis=planned.places("enrich"),
    threads: 1
    resources:
        **costs.needs(costs.many_passes),
    log:
        f"{results}/logs/enrich/{{analysis}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT
