from pepweave.analyses.toy.plan import TABLES


rule measure_spread:
    """Measure how much each row varies."""
    input:
        tested=planned.input("measure_spread", "tested"),
        upkeep=planned.upkeep("measure_spread"),
    output:
        **layout.table_patterns("folder", TABLES),
    params:
        order=planned.order("measure_spread"),
    wildcard_constraints:
        folder=planned.places("measure_spread"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/measure_spread/{{folder}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT
