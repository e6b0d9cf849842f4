from pepweave.analyses.similarity.plan import COMPARTMENT_TABLES, MESSAGE_TABLES, SIMILARITY_TABLES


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
        markers=planned.input("screen", "markers"),
        assigned=planned.input("screen", "assigned"),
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


rule assign_compartments:
    """Give each protein a compartment and a probability, from the profiles of markers."""
    input:
        profiles=planned.input("assign_compartments", "profiles"),
        markers=planned.input("assign_compartments", "markers"),
        upkeep=planned.upkeep("assign_compartments"),
    output:
        **layout.table_patterns("folder", COMPARTMENT_TABLES),
    params:
        order=planned.order("assign_compartments"),
    wildcard_constraints:
        folder=planned.places("assign_compartments"),
    threads: 1
    resources:
        **costs.needs(costs.many_passes),
    log:
        f"{results}/logs/assign_compartments/{{folder}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT


rule check_compartments:
    """Write the removals and the warnings of a map of compartments that has no screen beside it."""
    input:
        profiles=planned.input("check_compartments", "profiles"),
        markers=planned.input("check_compartments", "markers"),
        assigned=planned.input("check_compartments", "assigned"),
        upkeep=planned.upkeep("check_compartments"),
    output:
        **layout.table_patterns("folder", MESSAGE_TABLES),
    params:
        order=planned.order("check_compartments"),
    wildcard_constraints:
        folder=planned.places("check_compartments"),
    threads: 1
    resources:
        **costs.needs(),
    log:
        f"{results}/logs/check_compartments/{{folder}}.log",
    conda:
        ENVIRONMENT
    script:
        STEP_SCRIPT
