"""The definitions as someone who knows Dagster meets them."""

import re
from pathlib import Path

import dagster as dg
import pandas as pd
import pytest

from dress_assets.defs.build import build_definitions, ordered_recipes
from dress_assets.running.runs import look_at
from dress_assets.source_hash import PACKAGE
from dress_assets.study.folder import Study
from dress_assets_tests.commands import label_top_signal, signals_of

MANUAL = Path(__file__).parents[2] / "docs" / "pipeline.md"


def materialise(definitions, key, drug):
    with dg.DagsterInstance.ephemeral() as instance:
        instance.add_dynamic_partitions("drug", ["naproxen", "metformin"])
        job = definitions.resolve_implicit_global_asset_job_def()
        return job.execute_in_process(instance=instance, partition_key=drug, asset_selection=[dg.AssetKey(key)])


def test_every_dependency_is_an_edge(finished):
    graph = build_definitions(Study(finished)).resolve_asset_graph()

    def parents(key):
        return {parent.to_user_string() for parent in graph.get(dg.AssetKey(key)).parent_keys}

    assert parents("clusters") == {"attribute_matrix", "label_set", "learned_metric"}
    assert "label_file" in parents("label_set") and graph.get(dg.AssetKey("label_file")).is_observable
    assert all(parents(key) == set(recipe.parents) for key, recipe in ordered_recipes().items())
    assert graph.all_group_names == {"extract", "counts", "labels", "method", "leads", "results"}


def test_the_manual_s_own_asset_gets_a_row_for_each_candidate_and_never_a_stale_one(study, monkeypatch):
    monkeypatch.setattr("dress_assets.definitions.defs", build_definitions(Study(study)))
    example = {}
    exec(re.search(r"```python\n(.*?)```", MANUAL.read_text("utf-8"), re.DOTALL)[1], example)
    assert sum(isinstance(each, dg.Definitions) for each in example.values()) == 1  # or Dagster refuses the file
    found = materialise(example["defs"], "strong_signals", "naproxen").output_for_node("strong_signals")
    assert found["code"].tolist() == signals_of(study).query("after >= 5 and fdr <= 0.05")["code"].tolist()

    label_top_signal(study)
    with pytest.raises(dg.Failure, match="signal_list is out of date for naproxen"):
        materialise(example["defs"], "strong_signals", "naproxen")


def test_an_asset_with_no_partitions_gets_every_drug_s_rows_or_is_told_which_are_stale(study):
    @dg.asset
    def sizes(signal_list: pd.DataFrame) -> dict:
        return signal_list["drug"].value_counts().to_dict()

    definitions = dg.Definitions.merge(build_definitions(Study(study)), dg.Definitions(assets=[sizes]))
    expected = {drug: len(signals_of(study, drug)) for drug in ("naproxen", "metformin")}
    assert materialise(definitions, "sizes", None).output_for_node("sizes") == expected

    label_top_signal(study)
    with pytest.raises(dg.Failure, match=r"out of date for naproxen \(labels/naproxen.csv changed\)\. Launch"):
        materialise(definitions, "sizes", None)


def test_observing_the_label_file_gives_a_version_that_follows_its_content(study):
    definitions = build_definitions(Study(study))
    job = dg.Definitions.merge(definitions, dg.Definitions(jobs=[dg.define_asset_job("look", ["label_file"])]))

    def versions():
        with dg.DagsterInstance.ephemeral() as instance:
            instance.add_dynamic_partitions("drug", ["naproxen", "metformin"])
            job.resolve_job_def("look").execute_in_process(instance=instance, partition_key="naproxen")
            seen = [
                each.asset_observation for each in instance.fetch_observations(dg.AssetKey("label_file"), 9).records
            ]
        return {each.partition: each.tags["dagster/data_version"] for each in seen}

    before = versions()
    label_top_signal(study)
    assert [drug for drug, version in versions().items() if version != before[drug]] == ["naproxen"]


def test_every_asset_is_described_and_no_patient_reaches_the_log(finished, delivery):
    for spec in build_definitions(Study(finished)).resolve_all_asset_specs():
        has_no_table = spec.key.to_user_string() not in ordered_recipes().keys() - {"extract_ready"}
        assert spec.description and (has_no_table or spec.metadata["dagster/column_schema"].columns)
    log = b"".join(path.read_bytes() for path in (finished / "dagster").rglob("*") if path.is_file())
    assert b"attrition" in log
    patients = pd.read_csv(delivery / "extract" / "patient_001.csv", dtype=str)["patid"].head(100)
    assert not [patient for patient in patients if f"`{patient}`".encode() in log or f'"{patient}"'.encode() in log]


def test_a_table_has_the_columns_and_types_that_its_asset_declares(finished):
    session, types = look_at(Study(finished)), {"O": "text", "i": "integer", "f": "decimal", "b": "boolean"}
    specs = {spec.key.to_user_string(): spec for spec in build_definitions(Study(finished)).resolve_all_asset_specs()}
    tables = {
        key: value for key in ordered_recipes() if isinstance(value := session.value(key, "naproxen"), pd.DataFrame)
    }
    assert {"signal_list", "clusters"} < tables.keys()
    for key, table in tables.items():
        declared = {column.name: column.type for column in specs[key].metadata["dagster/column_schema"].columns}
        assert declared == {name: types[table[name].dtype.kind] for name in declared}, key


def test_only_dagster_s_public_names_are_used(finished):
    texts = [path.read_text("utf-8") for path in (*PACKAGE.rglob("*.py"), finished / "dagster" / "dagster.yaml")]
    found = re.findall(r"dagster\._[\w.]+|dagster_shared|from dagster\b|import (?:dagster\.|sql)", "".join(texts))
    assert found == ["dagster._core.storage.noop_compute_log_manager"]  # a setting's value, as Dagster's manual has it
