from pepweave.analyses.pulldown.plan import PULLDOWN_TABLES


rule fit_baits:
    """Test each bait against each control, with the model for counts if the values are counts."""
    input:
        matrix=planned.input("fit_baits", "matrix"),
        features=planned.input("fit_baits", "features"),
        untouched=planned.input("fit_baits", "untouched"),
    output:
        stored=f"{results}/steps/fit_baits/{{step}}.parquet",
    params:
        order=planned.order("fit_baits"),
    threads: 1
    resources:
        **costs.needs(costs.whole_table, planned.settings("fit_baits")),
    log:
        f"{results}/logs/fit_baits/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule call_interactors:
    """Call and rank each bait's interactors, and check that the bait itself came down."""
    input:
        fit=planned.input("call_interactors", "fit"),
        read=planned.input("call_interactors", "read"),
        upkeep=planned.upkeep("call_interactors"),
    output:
        **layout.table_patterns("folder", PULLDOWN_TABLES),
    params:
        order=planned.order("call_interactors"),
    wildcard_constraints:
        folder=planned.places("call_interactors"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/call_interactors/{{folder}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT
