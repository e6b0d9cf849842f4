"""Kinase activity, from the changes of the sites that each kinase is known to modify."""
