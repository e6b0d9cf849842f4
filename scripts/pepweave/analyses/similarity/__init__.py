"""Profile similarity screening (Kirchner et al. 2010). docs/kirchner2010.md describes the method."""

SHOWN_SCREENS = 6  # that get figures
