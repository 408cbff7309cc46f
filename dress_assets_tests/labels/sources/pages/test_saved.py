from dress_assets.labels.sources.pages.saved import find_pages


def found(folder, names, slug, drugs=()):
    for name in names:
        (folder / name).touch()
    paths, warnings = find_pages(folder, slug, lambda: drugs)
    return {path.name for path in paths}, {warning.split(" is not read")[0].split("/")[1] for warning in warnings}


def test_a_drug_has_several_pages_and_near_names_are_warned_of(tmp_path):
    ours = {"NAPROXEN-2.HTM", "naproxen-uses.json", "naproxen.html", "naproxen.xml", "naproxen.html.txt"}
    near = {"naproxen.mhtml", "naproxen-smpc.pdf", "naproxen (1).html", "naproxen_sodium.html", "naproxen"}
    (tmp_path / "naproxen_files").mkdir()
    assert found(tmp_path, {*ours, *near, "naproxen.html.bak", "._naproxen.html", "a.html"}, "naproxen") == (ours, near)


def test_a_misspelt_name_is_warned_of_while_there_is_no_page(tmp_path):
    assert found(tmp_path, ["naproxin.html"], "naproxen") == (set(), {"naproxin.html"})
    assert find_pages(tmp_path / "absent", "naproxen") == ([], [])


def test_one_drugs_files_are_never_taken_for_anothers(tmp_path):
    drugs = ["insulin", "insulin_glargine", "insulin_aspart", "omeprazole", "esomeprazole"]
    names = ["insulin-2.txt", "insulin-glargine.html", "insulin_glargine-2.xml", "insulin-aspart.pdf"]
    assert found(tmp_path, [*names, "esomeprazole.html"], "insulin", drugs) == ({"insulin-2.txt"}, set())
    assert found(tmp_path, [], "insulin_glargine", drugs) == (set(names[1:3]), set())
    assert found(tmp_path, [], "insulin_aspart", drugs) == (set(), {"insulin-aspart.pdf"})
    assert found(tmp_path, [], "omeprazole", drugs) == (set(), set())
