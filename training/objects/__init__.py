"""Train the network and the judge behind ``cecx outline``."""
