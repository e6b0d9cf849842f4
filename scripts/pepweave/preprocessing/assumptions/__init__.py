"""Whether a study is what its normalization takes it for: intensities of many proteins, of which most do not change."""
