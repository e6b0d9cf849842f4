rule compare_round:
    """Run every variant on copies of the data in which the truth is known."""
    input:
        read=layout.analysis_step("read"),
    output:
        trial=directory(f"{results}/steps/compare_round/{{analysis}}/{{step}}/{{round}}"),
    params:
        trial=layout.trial_settings,
    threads: 1
    resources:
        **costs.needs(costs.many_passes, layout.trial_settings),
    log:
        f"{results}/logs/compare_round/{{analysis}}/{{step}}/{{round}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/compare_round.py"


rule compare:
    """Score the variants and recommend one."""
    input:
        unpack(layout.comparison_inputs),
    output:
        comparison=f"{results}/{{analysis}}/comparison.tsv",
    params:
        methods=layout.variant_methods,
        groups=layout.of_analysis("groups"),
        thresholds=layout.thresholds,
        code=fingerprint("compare"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/compare/{{analysis}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/compare.py"
