"""What the assets need of a study, free of Dagster: the session, the observed sources, caching and publishing.

Nothing here decides what runs next. That is Dagster's job, on the assets in `defs`.
"""
