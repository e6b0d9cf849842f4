rule sample_reference:
    """Summarize the other samples once, so that a sample's job reads only its own column."""
    input:
        read=layout.shown_step("read"),
        normalized=layout.shown_step("normalized"),
    output:
        reference=f"{results}/steps/sample_reference/{{dataset}}.parquet",
    params:
        groups=lambda wildcards: layout.shown[wildcards.dataset].groups,
        code=fingerprint("sample_reference"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/sample_reference/{{dataset}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/sample_reference.py"


rule sample_page:
    """Write one sample's table and QC page."""
    input:
        unpack(layout.sample_inputs),
    output:
        table=f"{results}/samples/{{dataset}}/{{sample}}/features.tsv",
        page=f"{results}/samples/{{dataset}}/{{sample}}/qc.html",
    params:
        sample=lambda wildcards: layout.samples[wildcards.dataset][wildcards.sample],
        dataset=lambda wildcards: layout.shown[wildcards.dataset].settings["dataset"],
        analysis=lambda wildcards: layout.shown[wildcards.dataset].name,
        references=lambda wildcards: layout.shown[wildcards.dataset].references,
        code=fingerprint("sample_page"),
    threads: 1
    resources:
        **costs.needs(costs.one_column),
    log:
        f"{results}/logs/sample_page/{{dataset}}/{{sample}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/sample_page.py"
