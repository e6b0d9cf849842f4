# Du et al. 2008, Journal of Proteome Research 7:2595
type: timecourse
level: protein
filter: {min_replicates: 0.6, min_times: 0.7, shared_peptides: drop}
normalization: regression
imputation: {method: temporal, interpolation: average}
test_imputed: true
statistics: edge
protein_test: patterns
correction: none  # the paper selects on p
alpha: 0.001
patterns: {fallback: false, continuous: true, use_imputed: true}
