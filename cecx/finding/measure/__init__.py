"""From the chosen curves to measurements, standard errors and labels."""
