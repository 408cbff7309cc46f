"""The Dagster definitions: assets by group, their resources, the jobs, the sensor and the schedule.

An asset is a few lines round a plain function. Its arguments are its inputs, which the I/O manager in `resources`
loads from the store, and `decorators` adds the cache. `update` calls the same functions for many drugs in one run, and
`lineage` tells Dagster what they made. `build` wires it all together.
"""
