"""The user's things are theirs, and old results never pass for new."""

import shutil

from dress_assets_tests.commands import add_to, dress, results_of, run


def test_the_user_s_files_are_never_deleted_or_overwritten(study, finished):
    shutil.rmtree(study / "dagster")
    theirs = [
        *("dagster/my_assets.py", "store/parts/notes/a.txt", "store/drugs/naproxen/clusters-old/a.txt"),
        *("results/naproxen/mine.csv", "results/naproxen/draft.unfinished"),
    ]
    for name in theirs:
        (study / name).parent.mkdir(parents=True, exist_ok=True)
        (study / name).write_text("mine")
    add_to(study / "results" / "naproxen" / "signals.csv", "my notes\n")
    shutil.rmtree(next((study / "store" / "extract").glob("parsed_extract-*")))
    shutil.rmtree(next((study / "store" / "drugs" / "naproxen").glob("clusters-[0-9a-f]*")))

    done = dress("run", "naproxen", "--study", study)
    assert [(study / name).read_text() for name in theirs] == ["mine"] * len(theirs)
    assert [path.name for path in (study / "dagster").iterdir()] == ["my_assets.py"]
    assert (study / "dagster_home" / "dagster.yaml").exists()
    [kept] = (study / "kept").rglob("*.*")
    assert kept.read_text("utf-8").endswith("my notes\n") and str(study / "kept") in done.stderr
    assert results_of(study, "*/signals.csv") == results_of(finished, "*/signals.csv")


def test_a_failed_drug_s_results_are_marked_until_it_is_mended(study):
    labels, results = study / "labels" / "naproxen.csv", study / "results"
    before, original = results_of(study, "**/*.*"), labels.read_bytes()
    add_to(labels, "side efect,rash,\n")
    assert dress("run", "--study", study).returncode == 1
    for name in ("index.html", "naproxen/report.html", "naproxen/OUT_OF_DATE.txt"):
        assert "out of date" in (results / name).read_text("utf-8").lower()
    assert results_of(study, "metformin/*").items() <= before.items()

    labels.write_bytes(original)
    run(study)
    assert results_of(study, "**/*.*") == before and not (study / "kept").exists()
