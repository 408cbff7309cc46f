"""The formats in which a simulation can be written: one module for each, and in `lines` what they share."""

from dress_assets.simulation.writers.aurum import AurumWriter
from dress_assets.simulation.writers.lines import Writer
from dress_assets.simulation.writers.thin import ThinWriter

WRITERS: dict[str, type[Writer]] = {"thin": ThinWriter, "aurum": AurumWriter}
