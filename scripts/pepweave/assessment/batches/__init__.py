"""Abundances less their batches and covariates: for plots, and never for a test."""

BATCH_TABLES = ("abundances_adjusted", "pca_adjusted", "batch_messages")
