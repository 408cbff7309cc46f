"""What the assets need of a study, free of Dagster: the session, the observed sources, caching and publishing.

Dagster starts all work, through the assets and jobs in `defs`.
"""
