from pepweave.planning.evaluation import evaluation_inputs, evaluation_settings


rule fit:
    """Test every contrast, once or over many imputations."""
    input:
        unpack(look.step_inputs("fit")),
    output:
        fit=f"{results}/steps/fit/{{step}}.parquet",
    params:
        step=look.step_settings("fit"),
    threads: 1
    resources:
        **costs.needs(costs.whole_table, look.step_settings("fit")),
    log:
        f"{results}/logs/fit/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/fit.py"


rule call:
    """Correct for multiple testing, apply the thresholds and write the result tables."""
    input:
        fit=look.step("fit"),
        settings=look.record("core"),
    output:
        differential=f"{results}/{{outcome}}/differential.tsv",
        filtered=f"{results}/{{outcome}}/filtered.tsv",
        messages=f"{results}/{{outcome}}/messages.tsv",
    params:
        thresholds=look.of_analysis("thresholds"),
        messages=look.planning_messages,
        code=fingerprint("call"),
    wildcard_constraints:
        outcome=look.outcomes_of("differential", "ratio"),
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
        unpack(look.in_layout(evaluation_inputs)),
        read=look.step("read"),
        settings=look.record("whole"),
    output:
        evaluation=f"{results}/{{analysis}}/evaluation.tsv",
    params:
        settings=look.of_analysis(evaluation_settings),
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
