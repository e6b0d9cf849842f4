rule read:
    """Read a dataset's tables and join them to its sample sheet."""
    input:
        unpack(layout.step_inputs("read")),
    output:
        matrix=f"{results}/steps/read/{{step}}.parquet",
    params:
        step=layout.step_settings("read"),
        code=fingerprint("read"),
    log:
        f"{results}/logs/read/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/read.py"


rule filter:
    """Keep an analysis's samples, and the features that pass its filters."""
    input:
        unpack(layout.step_inputs("filter")),
    output:
        matrix=f"{results}/steps/filter/{{step}}.parquet",
    params:
        step=layout.step_settings("filter"),
        code=fingerprint("filter"),
    log:
        f"{results}/logs/filter/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/filter.py"


rule normalize:
    """Remove systematic shifts between samples."""
    input:
        unpack(layout.step_inputs("normalize")),
    output:
        matrix=f"{results}/steps/normalize/{{step}}.parquet",
    params:
        step=layout.step_settings("normalize"),
        code=fingerprint("normalize"),
    log:
        f"{results}/logs/normalize/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/normalize.py"


rule impute:
    """Fill the gaps once."""
    input:
        unpack(layout.step_inputs("impute")),
    output:
        matrix=f"{results}/steps/impute/{{step}}.parquet",
    params:
        step=layout.step_settings("impute"),
        code=fingerprint("impute"),
    log:
        f"{results}/logs/impute/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/impute.py"


rule rollup:
    """Summarize each protein's features."""
    input:
        unpack(layout.step_inputs("rollup")),
    output:
        matrix=f"{results}/steps/rollup/{{step}}.parquet",
    params:
        step=layout.step_settings("rollup"),
        code=fingerprint("rollup"),
    log:
        f"{results}/logs/rollup/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/rollup.py"
