import codecs
import gzip

import openpyxl
import pytest

from dress_assets.labels.label_file import read_label_file
from dress_assets.labels.sources.sider import import_sider
from dress_assets.study.errors import DressError

FILES = {  # invented rows, in SIDER's layout
    "drug_names.tsv": ["CID100000001|Examplol"],
    "meddra_all_se.tsv": [
        "CID100000001|CID000000001|C1|LLT|C1|Rash",
        "CID100000001|CID000000001|C1|PT|C1|Rash",
        "CID100000001|CID000000001|C2|PT|C2|Pain, upper",
        "CID100000001|CID000000001|C3|||",
        "CID100000001|CID000000002|C4|PT|C4|Diarrhoea",
        "CID100000009|CID000000009|C5|PT|C5|Cough",
    ],
    "meddra_all_indications.tsv": ["CID100000001|C6|NLP_indication|Gouts|PT|C6|Gout"],
}
ALL = [("indication", "Gout"), ("side_effect", "Diarrhoea"), ("side_effect", "Pain, upper"), ("side_effect", "Rash")]


@pytest.fixture
def sider(tmp_path):
    for name, lines in FILES.items():
        content = "".join(f"{line}\n" for line in lines).replace("|", "\t").encode()
        if "_se" in name:
            name, content = f"{name}.gz", gzip.compress(content)
        (tmp_path / name).write_bytes(content)
    return tmp_path


def terms(path):
    return [row[:2] for row in read_label_file(path)]


@pytest.mark.parametrize("name", ["a.csv", "a.xlsx"])
def test_a_new_file_is_made_and_a_second_import_changes_nothing(sider, name):
    path = sider / "labels" / name
    first = import_sider(sider, "examplol", path)
    assert (first.identifier, first.added) == ("CID100000001", {"side_effect": 3, "indication": 1})
    assert terms(path) == ALL
    assert {row.source for row in read_label_file(path)} == {"SIDER CID100000001"}
    content = path.read_bytes()
    assert import_sider(sider, "examplol", path).already_there == 4
    assert path.read_bytes() == content


@pytest.mark.parametrize(
    ("mark", "encoding"),
    [
        (b"", "cp1252"),
        (codecs.BOM_UTF8, "utf-8"),
        (codecs.BOM_UTF16_BE, "utf-16-be"),
        (codecs.BOM_UTF16_LE, "utf-16-le"),
    ],
)
def test_the_users_file_keeps_its_bytes_and_its_form(sider, mark, encoding):
    text = "Mine\r\nTerm;Why;Label\r\nrashes;déjà vu;None\r\ndiarrhea;;indication"
    (path := sider / "a.csv").write_bytes(mark + text.encode(encoding))
    assert import_sider(sider, "examplol", path).already_there == 2
    added = [
        "Gout;;indication;SIDER CID100000001;Indications",
        "Pain, upper;;side_effect;SIDER CID100000001;Side effects",
    ]
    lines = [text.replace("Label", "Label;source;section"), *added, ""]
    assert path.read_bytes() == mark + "\r\n".join(lines).encode(encoding)


def test_a_workbook_keeps_its_other_cells(sider):
    book = openpyxl.Workbook()
    book.active.append(["why", "code", "label"])
    book.active.append(["=1+1", "0111.", "noise"])
    book.create_sheet("Notes").append(["Keep me"])
    book.save(path := sider / "a.xlsx")
    import_sider(sider, "examplol", path)
    book = openpyxl.load_workbook(path)
    assert terms(path) == [("noise", ""), *ALL]
    assert (book.active["A2"].value, book.active["B2"].value, book["Notes"]["A1"].value) == ("=1+1", "0111.", "Keep me")


def test_a_stereo_identifier_takes_only_its_own_side_effects(sider):
    import_sider(sider, "other", sider / "a.csv", "cid000000002")
    assert terms(sider / "a.csv") == ALL[:2]


@pytest.mark.parametrize(
    ("drug", "identifier", "message"),
    [
        ("enalapril", None, "--sider-id CID100003222"),
        ("levofloxacin", None, "--sider-id CID000149096"),
        ("exampol", None, "Did you mean 'Examplol'"),
        ("x", "12", "not a SIDER identifier"),
        ("x", "CID100000005", "no rows for CID100000005"),
    ],
)
def test_an_unknown_drug_is_refused(sider, drug, identifier, message):
    with pytest.raises(DressError, match=message):
        import_sider(sider, drug, sider / "a.csv", identifier)
    assert not (sider / "a.csv").exists()


def test_a_bad_download_is_refused(sider):
    effects = sider / "meddra_all_se.tsv.gz"
    for content, message in [(effects.read_bytes()[:-12], "cut short"), (b"<html>", "line 1")]:
        effects.write_bytes(content)
        with pytest.raises(DressError, match=message):
            import_sider(sider, "examplol", sider / "a.csv")
    with pytest.raises(DressError, match=r"has no drug_names\.tsv"):
        import_sider(sider / "absent", "examplol", sider / "a.csv")


def test_the_real_files(public_data, tmp_path):
    summary = import_sider(public_data / "sider", "levofloxacin", tmp_path / "a.csv", "CID000149096")
    assert ("side_effect", "Tendon rupture") in terms(tmp_path / "a.csv")
    assert sum(summary.added.values()) == len(terms(tmp_path / "a.csv"))
