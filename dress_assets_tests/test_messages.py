"""A warning keeps its kind inside DRESS, and reaches users as plain text."""

import pickle
import shutil

import pandas as pd

import dress_assets
from dress_assets.cache.store import Record, Store
from dress_assets.cache.values import load_value, save_value
from dress_assets.labels.feedback import TURNED_DOWN
from dress_assets.running.runs import look_at, run_study
from dress_assets.study.folder import Study
from dress_assets.study.messages import Message, kind_of
from dress_assets_tests.commands import add_to, dress, run, set_up


def test_a_kind_survives_a_worker_a_stored_value_and_a_record(tmp_path):
    sent = [Message("Rows were dropped.", "dropped"), "A plain one."]
    save_value(sent, tmp_path / "value", tmp_path)
    Store(tmp_path).commit("asset", "", Record({}, "", "", "value", {}, sent, {}, {}, sent, ""))
    record = Store(tmp_path).read("asset").record
    for got in (
        pickle.loads(pickle.dumps(sent)),
        load_value(tmp_path / "value", tmp_path),
        record.warnings,
        record.because,
    ):
        assert (got, list(map(kind_of, got))) == (sent, ["dropped", ""])


def test_a_stored_warning_is_left_out_by_its_kind_and_given_as_plain_text(study):
    (study / "labels" / "naproxen.csv").write_text(
        "label,term,code\nnone,rash,\nside_effect,rash,\nside_effect,,XaZvR\n"
    )
    told = dress_assets.run("naproxen", study=study, offline=True).warnings
    [turned_down] = [each for each in told if "label no candidate" in each]
    assert set(map(type, told)) == {str}
    with run_study(Study.at(study), ["naproxen"], fetching="never", expected=[TURNED_DOWN]) as again:
        outcome = again.drugs["naproxen"]
    assert "label_set" in outcome.reused and "XaZvR" in str(outcome.warnings)
    assert again.shared.warnings + outcome.warnings == [each for each in told if each != turned_down]


def test_each_warning_of_a_run_is_in_the_report_once_and_none_is_exported(study, delivery, tmp_path):
    extract = shutil.copytree(delivery / "extract", tmp_path / "extract")
    for path in extract.glob("therapy*"):
        pd.read_csv(path, dtype=str, keep_default_na=False).assign(prscdays="a week").to_csv(path, index=False)
    add_to(study / "outcomes" / "Mine.csv", "code\n1%\nXaZvR\n")
    set_up(study, 'classes = { mine = ["naproxen", "nonesuchol"] }')
    done = run(study, "naproxen", "--extract", extract)
    told = done["warnings"] + done["drugs"]["naproxen"]["warnings"]
    assert sorted(look_at(Study.at(study)).value("report", "naproxen").warnings) == sorted(set(told))

    assert dress("export", "naproxen", "--out", tmp_path / "out", "--study", study).returncode == 0
    page = (study / "results/naproxen/report.html").read_text("utf-8")
    exported = "".join(path.read_text("utf-8") for path in (tmp_path / "out").rglob("*.html"))
    for words in ("cannot be read, and count as empty", "XaZvR", "nonesuchol"):
        assert words in page and words not in exported
    assert "The run gave warnings" in exported
