rule fit:
    """Test every contrast, once or over many imputations."""
    input:
        unpack(layout.step_inputs("fit")),
    output:
        fit=f"{results}/steps/fit/{{step}}.parquet",
    params:
        step=layout.step_settings("fit"),
    threads: 1
    resources:
        **costs.needs(costs.whole_table, layout.step_settings("fit")),
    log:
        f"{results}/logs/fit/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/fit.py"


rule call:
    """Correct for multiple testing, apply the thresholds and write the result tables."""
    input:
        fit=layout.outcome_step("fit"),
        settings=layout.outcome_record,
    output:
        differential=f"{results}/{{outcome}}/differential.tsv",
        filtered=f"{results}/{{outcome}}/filtered.tsv",
        messages=f"{results}/{{outcome}}/messages.tsv",
    params:
        thresholds=layout.call_settings,
        messages=layout.planning_messages,
        code=fingerprint("call"),
    wildcard_constraints:
        outcome=layout.outcomes_of("differential", "ratio"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/call/{{outcome}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/call.py"


rule evaluate:
    """Score the calls against the proteins that really change."""
    input:
        unpack(layout.evaluation_inputs),
    output:
        evaluation=f"{results}/{{analysis}}/evaluation.tsv",
    params:
        settings=layout.evaluation_settings,
        code=fingerprint("evaluate"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/evaluate/{{analysis}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/evaluate.py"
