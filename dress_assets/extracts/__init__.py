"""From a delivery to clean tables.

`delivery` finds the files and which of the `formats` they have, `parsing` reads each byte of the records once,
`lookups` reads the dictionaries, and `cleaning` writes `shards` of whole patients. `checking` reports on all of it.
"""
