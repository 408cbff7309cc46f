"""Leads: for each condition, the chance that the drug is the cause. Nothing here reads a file or sees a patient.

In the order of the work:

    population    what all drugs share: the rates of every node, and how many records a group should have
    conditions    which codes and branches are one condition each
    question      the drug's markers and companions, and the conditions that are worth comparing
    comparison    each group's cases beside what is expected, and how far each group has each illness
    calibration   the doubt about an expected count, from negative controls
    likelihood    how well an excess of a given size and timing fits a count
    explanations  the likelihood of each explanation; it needs no labels
    weighing      priors, from the labels and the drug's other conditions, and then the probabilities
    table         the rows that users see
"""
