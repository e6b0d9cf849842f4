rule sample_reference:
    """Summarize the other samples once, so that a sample's job reads only its own column."""
    input:
        read=pages.step("read"),
        normalized=pages.step("normalized"),
    output:
        reference=f"{results}/steps/sample_reference/{{dataset}}.parquet",
    params:
        groups=pages.of_analysis("groups"),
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
        unpack(pages.inputs),
    output:
        table=f"{results}/samples/{{dataset}}/{{sample}}/features.tsv",
        page=f"{results}/samples/{{dataset}}/{{sample}}/qc.html",
    params:
        sample=pages.sample,
        dataset=pages.dataset,
        analysis=pages.of_analysis("name"),
        references=pages.of_analysis("references"),
        code=fingerprint("sample_page"),
    priority: -1  # they fill the cores that the analyses leave idle
    threads: 1
    resources:
        **costs.needs(costs.one_column),
    log:
        f"{results}/logs/sample_page/{{dataset}}/{{sample}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/sample_page.py"
