from pepweave.assessment.batches import BATCH_TABLES


rule remove_batches:
    """Take the fitted batches and covariates out of the abundances, for plots."""
    input:
        tested=planned.input("remove_batches", "tested"),
        with_controls=planned.input("remove_batches", "with_controls"),
        upkeep=planned.upkeep("remove_batches"),
    output:
        **layout.table_patterns("analysis", BATCH_TABLES),
    params:
        order=planned.order("remove_batches"),
    wildcard_constraints:
        analysis=planned.places("remove_batches"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/remove_batches/{{analysis}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT
