import pytest

from dress_assets.study.errors import DressError
from dress_assets.study.folder import Study, slug_of


def study_with(folder, text, encoding="utf-8"):
    (folder / "dress.toml").write_bytes(text.encode(encoding))
    return Study(folder)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("risk_windw_days = 30", "Did you mean 'risk_window_days'?"),
        ("[drugs.a]\nnetdocter_url = 'x'", "Did you mean 'netdoctor_url'?"),
        ("[drugs.a]\nseed = 1", "Move it above the first [section]"),
        ("risk_window_days = 0", "risk_window_days is wrong"),
        ('extract = "C:\\data"', "line 1"),
        ("[drugs.Co-codamol]\n[drugs.co_codamol]", "two sections"),
    ],
)
def test_a_faulty_setting_is_named_with_its_cure(tmp_path, text, message):
    with pytest.raises(DressError, match=r"dress\.toml") as caught:
        study_with(tmp_path, text).settings()
    assert message in str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_what_the_user_wrote_is_kept(tmp_path, encoding):
    written = "# Zoë's study\nsignals = 50  # fewer\n\n[drugs.naproxen]  # ours\n"
    study = study_with(tmp_path, written, encoding)
    study.remember_extract(tmp_path / "thin")
    assert study.remember_drugs(["Naproxen", "Co-codamol"]) == ["co_codamol"]
    settings = study.settings()
    assert (settings.extract, settings.signals, settings.drugs["co_codamol"].name) == ("thin", 50, "co-codamol")
    assert set(written.splitlines()) <= set(study.settings_file.read_text("utf-8").splitlines())


def test_slugs_stay_inside_the_study():
    assert [slug_of(name) for name in ("Sodium Valproate", "../x", "C:\\x")] == ["sodium_valproate", "___x", "c__x"]
