"""Writes settings.md from the settings' models, the command line's parser and the result files' columns."""

import argparse
import json
from pathlib import Path
from typing import Literal, get_args, get_origin

from pydantic import BaseModel

from dress_assets.cli.arguments import build_parser
from dress_assets.extracts.formats import known_formats
from dress_assets.methods.columns import ATTRIBUTE_COLUMNS, Column
from dress_assets.methods.ranking import METHODS, SIGNAL_COLUMNS
from dress_assets.reports.result_columns import LEADS
from dress_assets.study.settings import DrugSettings, Settings, TableSettings

PAGE = Path(__file__).with_name("settings.md")
_CHOICES = {"method": list(METHODS), "format": ["auto", *known_formats()]}
_TEMPLATE = """\
<!-- Made by `python docs/make_settings.py`: change that file or the code, not this one. -->
# Settings and commands

A **study** is a folder: `--study DIR`, else `DRESS_STUDY`, else `./data`.

| in the study | holds |
|---|---|
| `dress.toml` | Any of the settings below. Paths are relative to the study. DRESS adds the extract and the drugs, \
and keeps what you wrote. |
| `labels/`, `pages/`, `history/` | Your [label files](labels.md), saved pages, and the record of their terms. |
| `outcomes/`, `decisions.csv` | Your [code lists](outcomes.md), and your [decisions](review.md) with their history. |
| `results/` | `index.html`, and `<drug>/` with `report.html`, `leads.csv`, `signals.csv`, `attributes.csv` and \
`results.xlsx`. |
| `kept/` | Files from `results/` that you had changed, copied before they were replaced. |
| `store/`, `dagster/` | The [cache and the log of runs](pipeline.md). Both can be deleted. \
**The store holds patient-level data.** |

`<drug>` is the name in lower case, with `_` for every other character.

## Commands

All take `--study DIR`. Progress and warnings go to standard error. The exit status is 0, 1 where the input is at
fault or a drug failed, 2 for a wrong call, or 130 if it was stopped.

{commands}

With `--json`, `dress run` prints only this. The lists hold asset keys. A drug that fails has an `error` in their place.

```json
{{"computed": [], "reused": [], "warnings": [],
 "drugs": {{"naproxen": {{"computed": [], "reused": [], "warnings": []}}}}}}
```

## Settings

```toml
extract = "/data/thin1205"
least_lookback_days = 30

[drugs.naproxen]
exclude_products = ["54330998"]
```

{settings}

Under `[drugs.<drug>]`:

{drug}

Under `[tables.<table>]`, to [change a layout](extracts.md#changing-a-layout):

{table}

## Result files

They are UTF-8, with numbers at full precision. A text that a spreadsheet would run as a formula gets a leading
apostrophe. A spreadsheet damages codes as it opens a CSV file, so use `results.xlsx` there. The days are the defaults.

### leads.csv

One row for each condition, the likeliest effect first. The model is [described here](leads.md).

{leads}

### signals.csv

One row for each candidate, in the order of `rank`, with removed codes last. The methods are
[described here](method.md).

{signals}

### attributes.csv

{attributes}

## From Python

`dress_assets.run(drug, extract=None, study=None, offline=False, reread=False)` does what `dress run` does for one
drug. Its result has the data frames `leads`, `signals`, `attributes` and `labels`, the `warnings`, and the path of
the `report`. It raises `dress_assets.DressError` where the input is at fault.
"""


def _table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [header, ["---"] * len(header), *rows])


def _settings(model: type[BaseModel]) -> str:
    rows = []
    for name, field in model.model_fields.items():
        choices = get_args(field.annotation) if get_origin(field.annotation) is Literal else _CHOICES.get(name, ())
        one_of = f" One of {', '.join(f'`{choice}`' for choice in choices)}." if choices else ""
        default = "" if field.default in (None, "", [], {}) else f"`{json.dumps(field.default)}`"
        rows += [[f"`{name}`", default, field.description + one_of]] if field.description else []
    return _table(["setting", "default", "meaning"], rows)


def _commands() -> str:
    [commands] = [action for action in build_parser()._actions if isinstance(action, argparse._SubParsersAction)]
    rows = []
    for name, command in commands.choices.items():
        rows.append([f"**`dress {name}`**", "", str(command.description)])
        for flag in command._actions[2:]:  # after --help and --study
            rows.append(["", f"`{' '.join(filter(None, [*flag.option_strings, flag.metavar]))}`", str(flag.help)])
    return _table(["command", "argument", "meaning"], rows)


def _columns(columns: dict[str, Column]) -> str:
    return _table(
        ["column", "type", "meaning"], [[f"`{name}`", column.type, column.meaning] for name, column in columns.items()]
    )


def page() -> str:
    return _TEMPLATE.format(
        commands=_commands(),
        settings=_settings(Settings),
        drug=_settings(DrugSettings),
        table=_settings(TableSettings),
        leads=_columns(LEADS),
        signals=_columns(SIGNAL_COLUMNS),
        attributes=_columns(ATTRIBUTE_COLUMNS),
    )


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
