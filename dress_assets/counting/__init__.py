"""The only code that walks patients' records. What leaves it is counts, each a sum over shards.

There is one counter, in `counter`. It takes `events` by node of the code tree, `index_dates` with their strata, and
windows; `summing` runs it over the shards. The other modules are requests to it: `passes` for the paper's counts,
the `lead_` modules for leads, and `cases` for a case list, which alone is about single patients.
Reading files belongs in `extracts`, and ratios in `methods`.
"""
