# Lucas et al. 2012, BMC Bioinformatics 13:74
type: metaprotein
normalization: none  # the dense factors take up the samples' sensitivity
min_share: 0.5
above_quantile: 0.1
unidentified: intense
features_per_factor: 2
priors:
  own_count: 500
  other_count: 0.01
  mean: 8
  mean_variance: 100
  loading: 0
  loading_variance: 100
  dense_variance: 100
  noise_shape: 0.001
  noise_rate: 0.001
predictor: {diffuse: 0}
