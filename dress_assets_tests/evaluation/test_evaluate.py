"""`dress evaluate`, from a truth file to its tables and its plot."""

import json
from xml.etree import ElementTree

import pandas as pd

from dress_assets.evaluation.held_out import RANKS
from dress_assets.study.folder import Study
from dress_assets_tests.commands import add_to, dress, run, signals_of


def evaluate(study, text, *flags):
    (study / "truth.csv").write_text(text)
    return dress("evaluate", "--truth", study / "truth.csv", "--study", study, *flags)


def test_an_effect_is_scored_as_if_it_had_no_label_and_a_missing_one_comes_last(study):
    labels = study / "labels" / "naproxen.csv"
    labels.write_text("label,term,code\nindication,back pain,\nside_effect,nausea,\n")
    run(study, "naproxen")
    unlabelled = signals_of(study)
    lead = (
        pd.read_csv(study / "results" / "naproxen" / "leads.csv", dtype={"codes": str}).query("rank_new == 1").iloc[0]
    )
    codes = [*lead["codes"].split(), unlabelled.loc[unlabelled["label"].isna(), "code"].iloc[40]]
    add_to(labels, "".join(f"side_effect,,{code}\n" for code in codes))

    rows = "".join(f"Naproxen,{code},x\n" for code in codes)
    done = evaluate(study, f"drug,code,effect\n{rows}naproxen,Zzzzz,y\n", "--json")

    tables = json.loads(done.stdout)
    seen, missing = tables["ranks"]
    best = unlabelled.loc[unlabelled["code"].isin(codes), RANKS].min().fillna(len(unlabelled))
    assert [seen[name] for name in RANKS] == best.tolist()
    assert {missing[name] for name in RANKS} == {len(unlabelled)}
    assert [row["rank_new"] for row in tables["leads"]] == [1, None]
    assert abs(tables["leads"][0]["probability"] - lead["probability"]) < 1e-6
    assert "Zzzzz" in done.stderr

    bands = pd.read_csv(study / "results" / "evaluation_calibration.csv")
    plot = ElementTree.parse(study / "results" / "evaluation_calibration.svg")
    assert len(plot.findall("{*}circle")) == len(bands) > 0


def test_a_reference_set_skips_what_the_extract_lacks(study):
    done = evaluate(
        study,
        "exposureId,exposureName,outcomeId,outcomeName,groundTruth\n"
        "1115008,Naproxen,500000401,OMOP Acute Renal Failure 1,1\n"
        "1503297,Metformin,500000401,OMOP Acute Renal Failure 1,0\n"
        "1309204,Adenosine,500000401,OMOP Acute Renal Failure 1,0\n"
        "1539403,Simvastatin,500001901,Rhabdomyolysis #1,1\n",
    )
    assert done.returncode == 0, done.stderr
    assert all(word in done.stderr for word in ("Adenosine", "Rhabdomyolysis"))
    assert all(word in done.stdout for word in ("auc", "sensitivity", "specificity"))
    assert "share true" not in done.stdout
    assert set(Study.at(study).settings().drugs) == {"naproxen", "metformin"}
    assert "K04.." in set(pd.read_csv(study / "results" / "evaluation_outcomes.csv")["code"])


def test_a_truth_of_controls_alone_counts_false_alarms(study):
    done = evaluate(study, "drug,code,is_side_effect\nnaproxen,C34..,0\n")
    assert (done.returncode, "flagged per drug, drugs with none" in done.stdout) == (0, True)


def test_a_faulty_truth_file_is_named_before_anything_runs(tmp_path):
    done = evaluate(tmp_path, "drug,code\nnaproxen,\n")
    assert (done.returncode, "truth.csv, line 2" in done.stderr) == (1, True)
