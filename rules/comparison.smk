from pepweave.planning.comparison import comparison_inputs, trial_settings, variant_methods

trials = look.of_analysis(lambda analysis: trial_settings(analysis, layout.plan.settings["seed"]))


rule compare_round:
    """Run every variant on copies of the data in which the truth is known."""
    input:
        read=look.step("read"),
    output:
        trial=directory(f"{results}/steps/compare_round/{{analysis}}/{{step}}/{{round}}"),
    params:
        trial=trials,
    threads: 1
    resources:
        **costs.needs(costs.many_passes, trials),
    log:
        f"{results}/logs/compare_round/{{analysis}}/{{step}}/{{round}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/compare_round.py"


rule compare:
    """Score the variants and recommend one."""
    input:
        unpack(look.in_layout(comparison_inputs)),
    output:
        comparison=f"{results}/{{analysis}}/comparison.tsv",
    params:
        methods=look.of_analysis(variant_methods),
        groups=look.of_analysis("groups"),
        thresholds=look.of_analysis("thresholds"),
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
