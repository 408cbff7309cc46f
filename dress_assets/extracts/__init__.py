"""From a delivery to clean tables, in layers. Each imports only those named after it.

checking, identifying   report on a delivery; give the identifiers behind patients' keys
cleaning                writes `shards` of whole patients
parsing                 reads each byte of the records once
delivery                says which format the sources have, and which of them hold each table
finding, completeness   list the sources; say what they lack
postgresql, unread      copy OMOP's tables from a server; name files that look like tables
formats                 all that sets a format apart
lookups                 read the dictionaries
sources                 give tables as batches
text                    reads delimited files, dates, numbers and identifiers
layouts, unpacking      the names of a table's files and columns; the bytes of one file
"""
