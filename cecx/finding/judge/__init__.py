"""The learned judge, which says how likely a fitted curve is to be real, or what else it is."""
