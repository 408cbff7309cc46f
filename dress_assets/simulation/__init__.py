"""Simulated deliveries, with the planted truth and the label files beside them.

A seed makes a `world` of codes, illnesses, drugs and side effects. `histories` draws what happens in it to a
practice's patients, `writers` turn that into text, and `delivery` puts the files in place.
Nothing here knows the methods.
"""

from dress_assets.simulation.catalogue import NOTICE, PAPER_DRUGS
from dress_assets.simulation.delivery import Summary, simulate

__all__ = ["NOTICE", "PAPER_DRUGS", "Summary", "simulate"]
