"""A study, its delivery and what is written from them, in a folder whose name an address or a pattern would misread."""

import re
import shlex
import shutil

from dress_assets.running.reviewing import StoredResults
from dress_assets.study.folder import Study
from dress_assets_tests.commands import ODD_FOLDER, dress, results_of, run


def test_every_command_works_in_a_folder_of_any_name(fresh, finished, delivery, tmp_path):
    folder = tmp_path / ODD_FOLDER
    extract, study = shutil.copytree(delivery / "extract", folder / "extract"), fresh.rename(folder / "study")
    assert run(study, "--extract", extract)["warnings"] == []
    assert {path.name for path in tmp_path.iterdir()} == {ODD_FOLDER}
    assert results_of(study) == results_of(finished)

    for arguments in [
        ["check", extract],
        ["mark", "naproxen", "J633.", "watch"],
        ["cases", "naproxen", "J633.", "--out", folder / "cases.csv"],
        ["export", "--out", folder / "export"],
    ]:
        done = dress(*arguments, "--study", study)
        assert done.returncode == 0, done.stderr
    assert (folder / "cases.csv").is_file() and (folder / "export" / "naproxen" / "report.html").is_file()
    reviewed = StoredResults(Study.at(study))
    assert (reviewed.findings("naproxen").slug, reviewed.outdated(reviewed.drugs())) == ("naproxen", {})


def test_the_commands_that_the_demo_suggests_can_be_pasted(demo_study, tmp_path):
    study = shutil.copytree(demo_study, tmp_path / ODD_FOLDER)
    [suggested] = re.findall(r"`(dress review .*?)`", dress("demo", "--study", study).stdout)
    assert shlex.split(suggested) == ["dress", "review", "--study", str(study)]
