"""The declared columns of each table of results, gathered from the methods."""

from dress_assets.methods.columns import flag, text
from dress_assets.methods.leads.columns import LEAD_COLUMNS
from dress_assets.methods.ranking import METHODS, SIGNAL_COLUMNS

METHOD_TITLES = {name: method.title for name, method in METHODS.items()}
DECISION_COLUMNS = {
    "decided_by": text("Who made the decision that gives `status`"),
    "decided_on": text("When, in UTC"),
    "note": text("Their reason"),
    "look_again": text("For a dismissed or watched lead, how its evidence has grown since"),
}
"""They hold a reviewer's name and words, so they say nothing of counts, and never leave in an export."""

LEADS = {
    **LEAD_COLUMNS,
    "above_cut_off": flag("Whether `probability` reaches the setting `lead_probability`", []),
    **DECISION_COLUMNS,
}
SIGNALS = SIGNAL_COLUMNS
