# Ting, Cowley, Hoon, Guilhaus, Raftery and Cavicchioli 2009, Molecular & Cellular Proteomics 8:2227
type: ratio
level: protein
filter: {min_signal_to_noise: 5, min_regression: 0.8, shared_peptides: drop, min_features: 2, min_features_per_run: 2}
single_label: false
rollup: mean
normalization: auto  # the paper looks at the MA plots, and takes the median or lowess
statistics: moderated_t
correction: qvalue
alpha: 0.05
