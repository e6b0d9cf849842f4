"""From the matrix as read to the one that is tested: filters, normalization, imputation and roll-up."""
