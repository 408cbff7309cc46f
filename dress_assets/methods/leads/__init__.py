"""Leads: for each condition, the chance that the drug is the cause. Nothing here reads a file or keeps a patient.

In the order of the work:

    usual         what all drugs share: the rates of every node, and the count that is usual for a group
    question      the drug's markers and companions, and its requests for counts; up to here, no prior is used
    population    the count that a group should have, and each node's prior
    conditions    which codes and branches are one condition each, and which are worth comparing
    rivals        how far each group has each illness and companion
    comparison    each group's cases beside what is expected
    calibration   the doubt about an expected count, from negative controls
    likelihood    how well an excess of a given size and timing fits a count
    groups        the same for each group, which may have an excess of its own
    causes        what competes with the drug, and where each one's excess must show
    explanations  the likelihood of each explanation
    evidence      all of that in one piece; it needs no labels
    weighing      priors, from the labels and the drug's other conditions, and then the probabilities
    table         the rows that users see, with `columns`, `wording`, `onset` for the pictures and `by_code`
"""
