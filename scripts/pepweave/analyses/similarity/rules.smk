from pepweave.analyses.similarity.plan import SIMILARITY_TABLES


rule profiles:
    """Divide each feature's intensities by their sum."""
    input:
        matrix=planned.input("profiles", "matrix"),
    output:
        stored=f"{results}/steps/profiles/{{step}}.parquet",
    params:
        order=planned.order("profiles"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/profiles/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule cluster_profiles:
    """Cluster the profiles, and cut the tree by the Dirichlet test."""
    input:
        matrix=planned.input("cluster_profiles", "matrix"),
    output:
        stored=f"{results}/steps/cluster_profiles/{{step}}.parquet",
    params:
        order=planned.order("cluster_profiles"),
    threads: 1
    resources:
        **costs.needs(costs.all_pairs),
    log:
        f"{results}/logs/cluster_profiles/{{step}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule screen:
    """Rank the proteins by their distance from each reference, and write a screen's tables."""
    input:
        profiles=planned.input("screen", "profiles"),
        read=planned.input("screen", "read"),
        upkeep=planned.upkeep("screen"),
    output:
        **layout.table_patterns("folder", SIMILARITY_TABLES),
    params:
        order=planned.order("screen"),
    wildcard_constraints:
        folder=planned.places("screen"),
    threads: 1
    resources:
        **costs.needs(costs.many_passes),
    log:
        f"{results}/logs/screen/{{folder}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule score_screen:
    """Score a screen's rankings against the proteins known to behave like the references."""
    input:
        similarity=planned.input("score_screen", "similarity"),
        upkeep=planned.upkeep("score_screen"),
    output:
        **layout.table_patterns("analysis", ["recovery"]),
    params:
        order=planned.order("score_screen"),
    wildcard_constraints:
        analysis=planned.places("score_screen"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/score_screen/{{analysis}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule distance_matrix:
    """Write the distance of every pair of proteins."""
    input:
        profiles=planned.input("distance_matrix", "profiles"),
        upkeep=planned.upkeep("distance_matrix"),
    output:
        **layout.table_patterns("analysis", ["distances"]),
    params:
        order=planned.order("distance_matrix"),
    wildcard_constraints:
        analysis=planned.places("distance_matrix"),
    threads: 1
    resources:
        **costs.needs(costs.all_pairs),
    log:
        f"{results}/logs/distance_matrix/{{analysis}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT
