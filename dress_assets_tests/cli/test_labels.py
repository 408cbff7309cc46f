from dress_assets_tests.commands import add_to, dress


def test_what_an_edit_did_not_do_is_told_with_its_file_and_line(study):
    path = study / "labels" / "naproxen.csv"
    line = len(path.read_text().splitlines()) + 1
    add_to(path, "side_effect,diarhoea\n")
    (study / "labels" / "naproxen.xls").touch()
    done = dress("labels", "naproxen", "--study", study)
    told = " ".join(done.stderr.split())
    assert f"'diarhoea' (line {line}): the nearest are" in told and "labels/naproxen.xls is not read" in told
    assert "To accept a near code" in done.stdout

    (study / "labels" / "naproxen.xls").unlink()
    assert "naproxen.xls" not in dress("labels", "naproxen", "--study", study).stderr
