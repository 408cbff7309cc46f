"""The commands that show a study without ranking anything."""

from dress_assets_tests.commands import add_to, dress
from dress_assets_tests.extracts.deliveries import thin, without, write


def test_drugs_lists_brands_and_combinations_and_follows_the_settings(study):
    printed = dress("drugs", "naproxen", "--study", study).stdout
    assert "Naprosyn" in printed and "Misoprostol" in printed
    brand = next(line.split()[0] for line in printed.splitlines() if "Naprosyn" in line)
    settings = study / "dress.toml"
    settings.write_text(settings.read_text().replace("naproxen]", f'naproxen]\nexclude_products = ["{brand}"]'))
    counted, near = dress("drugs", "naproxen", "--study", study).stdout.split("Near, but not counted")
    assert "Naprosyn" not in counted and "Naprosyn" in near
    assert "drug_products: exclude_products in [drugs.naproxen] changed" in dress("status", "--study", study).stdout


def test_labels_gives_reasons_and_what_matched_nothing_as_inert_text(study):
    add_to(study / "labels" / "naproxen.csv", "side_effect,[red]blue\x1b[2J moon,\nside_effect,,J633.\n")
    labelled, _, unmatched = dress("labels", "naproxen", "--study", study).stdout.partition("matched nothing")
    row = next(line for line in labelled.splitlines() if line.startswith("J633."))
    assert row.split()[-4:] == ["side_effect", "code", "J633.", "labels/naproxen.csv"]
    assert "[red]blue" in unmatched and "\x1b" not in unmatched


def test_simulate_never_replaces_a_study_s_own_extract(study, tmp_path):
    assert "already has an extract" in dress("simulate", "--study", study).stderr
    assert "Simulated 50 patients" in dress("simulate", "--patients", 50, "--study", tmp_path / "new").stdout


def test_a_drug_with_no_class_is_warned_of_until_it_is_given_one(tmp_path):
    files = thin()
    files["drugcodes.csv"] = without(files["drugcodes.csv"], "atc")
    write(tmp_path / "extract", files)

    def warnings(*settings):
        (tmp_path / "dress.toml").write_text("\n".join(['extract = "extract"', *settings]))
        said = dress("run", "naproxen", "ofloxacin", "--study", tmp_path, "--offline").stderr
        return [line.split()[1] for line in said.splitlines() if "[classes]" in line]

    assert warnings() == ["No"]
    assert warnings("[classes]", 'mine = ["naproxen"]') == ["ofloxacin:"]
