"""The steps of the paper: attributes, the learned metric, clusters and the score. Labels come from `labels`."""
