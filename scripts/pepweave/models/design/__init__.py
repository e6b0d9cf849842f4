"""From a formula, contrasts and the sample sheet to the arrays that a linear model needs."""
