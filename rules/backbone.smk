rule read:
    """Read a dataset's tables and join them to its sample sheet."""
    input:
        unpack(look.step_inputs("read")),
    output:
        matrix=f"{results}/steps/read/{{step}}.parquet",
    params:
        step=look.step_settings("read"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/read/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/read.py"


rule filter:
    """Keep an analysis's samples, and the features that pass its filters."""
    input:
        unpack(look.step_inputs("filter")),
    output:
        matrix=f"{results}/steps/filter/{{step}}.parquet",
    params:
        step=look.step_settings("filter"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/filter/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/filter.py"


rule normalize:
    """Remove systematic shifts between samples."""
    input:
        unpack(look.step_inputs("normalize")),
    output:
        matrix=f"{results}/steps/normalize/{{step}}.parquet",
    params:
        step=look.step_settings("normalize"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/normalize/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/normalize.py"


rule impute:
    """Fill the gaps once."""
    input:
        unpack(look.step_inputs("impute")),
    output:
        matrix=f"{results}/steps/impute/{{step}}.parquet",
    params:
        step=look.step_settings("impute"),
    threads: 1
    resources:
        **costs.needs(costs.many_passes),
    log:
        f"{results}/logs/impute/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/impute.py"


rule rollup:
    """Summarize each protein's features."""
    input:
        unpack(look.step_inputs("rollup")),
    output:
        matrix=f"{results}/steps/rollup/{{step}}.parquet",
    params:
        step=look.step_settings("rollup"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/rollup/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/rollup.py"


# Its name changes with the settings, so results are redone even where Snakemake's own records were lost.
rule settings:
    """Record an analysis's settings, and clear away what earlier settings left behind."""
    input:
        look.step("read"),
    output:
        settings=f"{results}/steps/settings/{{analysis}}/{{part}}/{{step}}.json",
    params:
        settings=look.recorded_settings,
        current=look.current_outputs,
    wildcard_constraints:
        part="core|whole",
    threads: 1
    resources:
        **costs.needs(costs.one_column),
    log:
        f"{results}/logs/settings/{{analysis}}/{{part}}/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/settings.py"
