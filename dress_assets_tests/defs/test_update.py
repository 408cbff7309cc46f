"""The job for many drugs."""

import shutil

import dagster as dg

from dress_assets.defs.build import ordered_recipes
from dress_assets.defs.decorators import FUNCTIONS
from dress_assets.defs.update import update_config
from dress_assets.extracts.shards import CleanTables
from dress_assets.running import instance
from dress_assets.running.runs import look_at
from dress_assets.source_hash import files_behind
from dress_assets.study.folder import Study
from dress_assets_tests.commands import add_to, dress, results_of, run, set_up
from dress_assets_tests.defs.daemon import fault_of

DRUGS = ("naproxen", "metformin")


def latest(daemon, key, drug):
    which = dg.AssetRecordsFilter(dg.AssetKey(key), asset_partitions=[drug])
    return daemon.instance.fetch_materializations(which, limit=1).records[0].asset_materialization


def test_one_run_gives_each_drug_its_own_status_metadata_version_and_lineage(fresh, finished, daemon_of):
    daemon = daemon_of(fresh)
    result, session = daemon.update(), look_at(Study(fresh))
    assert result.success and daemon.instance.get_runs_count() == 1
    assert daemon.is_all_green() and results_of(fresh) == results_of(finished)
    for drug in DRUGS:
        made = latest(daemon, "clusters", drug)
        assert made.tags["dagster/data_version"] == session.stored("clusters", drug).record.version
        assert made.tags["dagster/input_data_version/label_set"] == session.stored("label_set", drug).record.version
        assert latest(daemon, "signal_list", drug).metadata["candidates"].value == len(session.value("clusters", drug))
    checks = {(each.check_name, each.partition): each.passed for each in result.get_asset_check_evaluations()}
    assert checks["few_rows_dropped", None] and not checks["cohort_is_large_enough", "metformin"]

    add_to(fresh / "labels" / "naproxen.csv", "indication,,J633.\n")
    assert daemon.materialise(["label_set"], "naproxen").success
    [(drug, marks)] = daemon.marks().items()
    assert drug == "naproxen" and marks["clusters"] == "STALE" and "label_set" not in marks

    daemon.instance.wipe_assets([dg.AssetKey("drug_products"), dg.AssetKey("term_index")])
    assert daemon.update().success and daemon.is_all_green()


def test_a_fault_in_a_shared_pass_is_one_drug_s_alone(fresh, finished, daemon_of, monkeypatch):
    from dress_assets.defs import counts

    def describe(step, found, usual=counts._describe_cohort):
        return 1 / 0 if step.slug == "naproxen" else usual(step, found)

    monkeypatch.setattr(counts, "_describe_cohort", describe)
    done = dress("run", "--study", fresh)
    assert (done.returncode, "naproxen: DRESS failed in" in done.stderr) == (1, True)
    assert results_of(fresh) == results_of(finished, "metformin/*.csv")
    [(drug, marks)] = daemon_of(fresh).marks().items()
    assert (drug, marks["window_counts"], "drug_products" in marks) == ("naproxen", "FAILED", False)


def test_a_fault_that_is_no_partition_s_fails_the_run(study, daemon):
    assert "nearest names are: enalapril" in fault_of(daemon.update(update_config(["enalaprel"])))
    assert "Did you mean 'clusters'" in fault_of(daemon.update(update_config(DRUGS, ["cluster"])))
    set_up(study, 'format = "gold"')
    assert not daemon.update().success
    assert daemon.marks()["the extract"]["raw_extract"] == "STALE"


def test_old_runs_go_unless_a_status_rests_on_them(study, daemon_of, monkeypatch):
    monkeypatch.setattr(instance, "_KEPT_RUNS", 1)
    daemon, seen = daemon_of(study), set()
    for advert in "abc":
        (study / "pages").mkdir(exist_ok=True)
        (study / "pages" / "naproxen.html").write_text(f"<aside>{advert}</aside><h2>Side effects</h2><ul><li>Cough")
        run(study)
        seen |= set(daemon.instance.get_run_ids())
    assert len(seen - set(daemon.instance.get_run_ids())) == 1 and daemon.is_all_green()


def test_a_backfill_can_start_no_drug_before_all_that_they_share():
    recipes = ordered_recipes()

    def ancestors(key):
        parents = {each for each in recipes[key].parents if each in recipes}
        return parents.union(*map(ancestors, parents))

    shared = {key for key, recipe in recipes.items() if not recipe.partitioned}
    assert all(ancestors(key) >= shared for key in recipes.keys() - shared)


def test_the_scans_do_not_grow_with_the_drugs(fresh, tmp_path, monkeypatch):
    def scans(study, *more):
        reads.clear()
        run(study, "naproxen", "metformin", *more)
        return len(reads)

    reads, read = [], CleanTables.read
    monkeypatch.setattr(CleanTables, "read", lambda *arguments: reads.append(1) or read(*arguments))
    assert scans(shutil.copytree(fresh, tmp_path / "two")) == scans(fresh, "enalapril", "nifedipine", "ibuprofen") == 6


def test_no_count_depends_on_the_code_of_the_model():
    counted = (FUNCTIONS[key].function for key in FUNCTIONS if key.endswith(("_counts", "_starts")))
    behind = {path.name for each in counted for path in files_behind(each) if path.parent.name == "leads"}
    assert behind == {"question.py", "usual.py"}
