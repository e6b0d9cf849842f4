rule score_kinases:
    """Score each kinase by the changes of the sites that it is known to modify."""
    input:
        results=planned.input("score_kinases", "results"),
        tested=planned.input("score_kinases", "tested"),
        kinases=planned.input("score_kinases", "kinases"),
        fasta=planned.input("score_kinases", "fasta"),
        upkeep=planned.upkeep("score_kinases"),
    output:
        kinases=f"{results}/{{analysis}}/kinases.tsv",
        kinase_sites=f"{results}/{{analysis}}/kinase_sites.tsv",
        kinase_messages=f"{results}/{{analysis}}/kinase_messages.tsv",
    params:
        order=planned.order("score_kinases"),
    wildcard_constraints:
        analysis=planned.places("score_kinases"),
    threads: 1
    resources:
        **costs.needs(costs.many_passes),
    log:
        f"{results}/logs/score_kinases/{{analysis}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT
