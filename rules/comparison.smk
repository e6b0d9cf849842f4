rule compare_round:
    """Run every variant on copies of the data in which the truth is known."""
    input:
        matrix=planned.input("compare_round", "matrix"),
    output:
        stored=directory(f"{results}/steps/compare_round/{{step}}"),
    params:
        order=planned.order("compare_round"),
    threads: 1
    resources:
        **costs.needs(costs.many_passes, planned.settings("compare_round")),
    log:
        f"{results}/logs/compare_round/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule compare:
    """Score the variants and recommend one."""
    input:
        trials=planned.input("compare", "trials"),
        differential=planned.input("compare", "differential"),
        tested=planned.input("compare", "tested"),
        upkeep=planned.upkeep("compare"),
    output:
        comparison=f"{results}/{{analysis}}/comparison.tsv",
    params:
        order=planned.order("compare"),
    wildcard_constraints:
        analysis=planned.places("compare"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/compare/{{analysis}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT
