normalization: {like: differential}
least_sd:
  type: number
  default: 1
  description: A row whose log2 values have this standard deviation counts as variable.
