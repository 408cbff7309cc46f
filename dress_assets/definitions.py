"""The front door for Dagster: the study in `DRESS_STUDY`, else `./data`."""

from dress_assets.defs.build import build_definitions
from dress_assets.study.folder import Study

defs = build_definitions(Study.at())
