"""The only code that walks patients' records. What leaves it is counts, each a sum over shards.

Counts are asked for as data. A `Request` names a cohort, the events, the windows and the strata; the planner serves any
number of them in one scan; and the answer is a sparse table, keyed by names.

    cohorts, events, windows, strata, requests    the values that a request is made of
    plans, planner                                one scan for all requests
    dates, tallying, totals                       its loops, and its sums in bounded memory
    tables, counts                                the answers, and the paper's as full arrays
    formulary, starts                             drugs' classes, and when their episodes start
    paper, leads, cases                           the requests of the paper's method, of leads, and of a case list

Reading files belongs in `extracts`, and ratios in `methods`.
"""
