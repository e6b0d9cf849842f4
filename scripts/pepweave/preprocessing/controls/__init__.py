"""QC pools and blanks, which stand beside the study's samples and are in no fit."""
