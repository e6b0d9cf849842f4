"""How a fit, a predictor and a saved model become files."""
