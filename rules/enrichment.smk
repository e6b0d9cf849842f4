rule fetch_gene_sets:
    """Get a named collection from the cache or its maker. A cluster's nodes often have no network."""
    input:
        upkeep=planned.upkeep("fetch_gene_sets"),
    output:
        sets=f"{results}/steps/gene_sets/{{folder}}.parquet",
    params:
        order=planned.order("fetch_gene_sets"),
    wildcard_constraints:
        folder=planned.places("fetch_gene_sets"),
    localrule: True
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/fetch_gene_sets/{{folder}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule enrich:
    """Test an analysis's results for enrichment in the user's gene sets."""
    input:
        results=planned.input("enrich", "results"),
        tested=planned.input("enrich", "tested"),
        gene_sets=planned.input("enrich", "gene_sets"),
        fetched=planned.input("enrich", "fetched"),
        upkeep=planned.upkeep("enrich"),
    output:
        enrichment=f"{results}/{{analysis}}/enrichment.tsv",
        collections=f"{results}/{{analysis}}/collections.tsv",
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
