import pandas as pd
import pytest

from dress_assets.cli.cases import _node
from dress_assets.vocabulary.tree import code_tree
from dress_assets_tests.commands import add_to, dress, run
from dress_assets_tests.vocabulary import termed


def read(path):
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def test_an_outcome_becomes_a_lead_whose_cases_are_in_the_delivery(study, delivery, tmp_path):
    add_to(study / "outcomes" / "Any symptom.csv", "code\n1%\nR%\nXaZvR\n")
    (study / "outcomes" / "~$Any symptom.csv").touch()
    assert "'XaZvR' (line 4)" in str(run(study, "naproxen"))
    leads, out = read(study / "results/naproxen/leads.csv"), tmp_path / "cases.csv"
    [outcome] = leads[leads["description"] == "Any symptom"].itertuples()
    for lead in (*leads.drop_duplicates(["kind", "window"]).itertuples(), outcome):
        done = dress("cases", "naproxen", lead.code, "--out", out, "--study", study)
        assert "identifies patients" in done.stderr
        assert len(read(out)) == int(lead.cases)

    cases, events = read(out), pd.concat(map(read, (delivery / "extract").glob("medical*")))
    onsets = pd.to_datetime(cases["prescribed_on"]) + pd.to_timedelta(cases["days_to_onset"].astype(int), "D")
    listed = set(
        zip(
            cases["practice"], cases["patient"], onsets.dt.strftime("%Y%m%d"), cases["recorded_as"].str[:5], strict=True
        )
    )
    assert len(listed) > 10
    assert listed <= set(
        zip(events["pracid"], events["patid"], events["eventdate"], events["medcode"].str[:5], strict=True)
    )
    assert not [path for path in study.rglob("*") if path.is_file() and b"identifies_patients" in path.read_bytes()]


@pytest.mark.parametrize(
    ("code", "out", "window", "told"),
    [
        ("death", "results/cases.csv", "1-30", "identifies patients"),
        ("death", "dress.toml", "1-30", "already there"),
        ("death", "cases.xlsx", "1-30", "cases.csv"),
        ("death", "cases.csv", "30-1", "no window"),
        ("deth", "cases.csv", "1-30", "Did you mean 'death'?"),
    ],
)
def test_a_slip_writes_nothing(study, code, out, window, told):
    done = dress("cases", "naproxen", code, "--out", study / out, "--window", window, "--study", study)
    assert done.returncode == 1
    assert told in done.stderr
    assert not list(study.rglob("cases.*"))


@pytest.mark.parametrize(
    ("vocabulary", "written", "told"),
    [
        (termed.thin(), "K584.11", "list it in outcomes/NAME.csv"),
        (termed.thin(), "K584.00", "list it in outcomes/NAME.csv"),
        (termed.aurum(), "102", "list it in outcomes/NAME.csv"),
        (termed.thin(has_terms=False), "K584.11", "no outcome can tell its terms apart"),
        (termed.thin(), "K584.", ""),
        (termed.thin(), "F26y.00", ""),
    ],
)
def test_a_term_is_said_to_stand_for_its_whole_code(vocabulary, written, told):
    tree = code_tree(vocabulary)
    node, remark = _node(written, tree, vocabulary)
    assert tree.nodes.loc[node, "kind"] == "code"
    assert told in remark and ("the whole code" in remark) == bool(told)
