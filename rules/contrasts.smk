rule call:
    """Correct for multiple testing, apply the thresholds and write the result tables."""
    input:
        fit=planned.input("call", "fit"),
        site_fit=planned.input("call", "site_fit"),
        protein_fit=planned.input("call", "protein_fit"),
        rolled_up=planned.input("call", "rolled_up"),
        upkeep=planned.upkeep("call"),
    output:
        differential=f"{results}/{{folder}}/differential.tsv",
        power=f"{results}/{{folder}}/power.tsv",
        filtered=f"{results}/{{folder}}/filtered.tsv",
        messages=f"{results}/{{folder}}/messages.tsv",
    params:
        order=planned.order("call"),
    wildcard_constraints:
        folder=planned.places("call"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/call/{{folder}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule evaluate:
    """Score the calls against the proteins that really change."""
    input:
        fits=planned.input("evaluate", "fits"),
        read=planned.input("evaluate", "read"),
        tested=planned.input("evaluate", "tested"),
        truth=planned.input("evaluate", "truth"),
        upkeep=planned.upkeep("evaluate"),
    output:
        evaluation=f"{results}/{{analysis}}/evaluation.tsv",
        known_truth=f"{results}/{{analysis}}/known_truth.tsv",
    params:
        order=planned.order("evaluate"),
    wildcard_constraints:
        analysis=planned.places("evaluate"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/evaluate/{{analysis}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT
