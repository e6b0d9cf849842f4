"""The default model: intensities, detection and the agreement of features, with the sample as the unit.

docs/joint-model.md describes it as a whole.
"""
