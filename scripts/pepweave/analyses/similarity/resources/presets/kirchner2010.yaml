# Kirchner et al. 2010, Bioinformatics 26:77
type: similarity
filter: {min_features: 2}
gaps: drop
cluster_level: 0.01
largest_tree: 20000  # the paper's 19,619 spectra make one tree
distance: mallows
quantile: 0.01
cutoff: beta
resamples: 20
