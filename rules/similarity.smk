rule profiles:
    """Divide each feature's intensities by their sum."""
    input:
        unpack(look.step_inputs("profiles")),
    output:
        matrix=f"{results}/steps/profiles/{{step}}.parquet",
    params:
        step=look.step_settings("profiles"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/profiles/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/profiles.py"


rule cluster_profiles:
    """Cluster the profiles, and cut the tree by the Dirichlet test."""
    input:
        unpack(look.step_inputs("cluster_profiles")),
    output:
        matrix=f"{results}/steps/cluster_profiles/{{step}}.parquet",
    params:
        step=look.step_settings("cluster_profiles"),
    threads: 1
    resources:
        **costs.needs(costs.all_pairs),
    log:
        f"{results}/logs/cluster_profiles/{{step}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/cluster_profiles.py"


rule screen:
    """Rank the proteins by their distance from each reference, and write a screen's tables."""
    input:
        profiles=look.step("clustered"),
        read=look.step("read"),
        settings=look.record("core"),
    output:
        **layout.table_patterns("outcome", result_tables.SIMILARITY_TABLES),
    params:
        settings=look.final_settings,
        messages=look.planning_messages,
        code=fingerprint("screen"),
    wildcard_constraints:
        outcome=look.outcomes_of("similarity"),
    threads: 1
    resources:
        **costs.needs(costs.many_passes),
    log:
        f"{results}/logs/screen/{{outcome}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/screen.py"


rule score_screen:
    """Score a screen's rankings against the proteins known to behave like the references."""
    input:
        **layout.table_patterns("analysis", ["similarity"]),
    output:
        **layout.table_patterns("analysis", ["recovery"]),
    params:
        method=lambda wildcards: look.final_settings(wildcards)["distance"]["method"],
        code=fingerprint("score_screen"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/score_screen/{{analysis}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/score_screen.py"


rule distance_matrix:
    """Write the distance of every pair of proteins."""
    input:
        profiles=look.step("clustered"),
    output:
        **layout.table_patterns("analysis", ["distances"]),
    params:
        distance=lambda wildcards: look.final_settings(wildcards)["distance"],
        code=fingerprint("distance_matrix"),
    threads: 1
    resources:
        **costs.needs(costs.all_pairs),
    log:
        f"{results}/logs/distance_matrix/{{analysis}}.log",
    conda:
        "../envs/environment.yaml"
    script:
        "../scripts/distance_matrix.py"
