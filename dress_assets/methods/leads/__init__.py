"""Leads: for each condition, the chance that the drug is the cause. Nothing here reads a file or sees a patient.

In the order of the work:

    population    what all drugs share: the rates of every node, and how many records a group should have
    conditions    which codes and branches are one condition each
    question      the drug's markers and companions, and the conditions that are worth comparing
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
