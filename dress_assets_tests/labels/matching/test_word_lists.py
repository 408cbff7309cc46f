import pytest

from dress_assets.labels.matching.negation import CUE_WORDS
from dress_assets.labels.matching.word_lists import FOLDER, WordLists
from dress_assets.labels.wording import plain_words
from dress_assets.source_hash import PACKAGE, with_imports
from dress_assets.study.errors import DressError

FILES = set(FOLDER.iterdir())
TEXT = """# About the file: a comment.

[roots]
liver: hepat-  # a comment after a line
kidney: renal,
    # a comment inside a line
    nephr-
low blood pressure:
  hypotension

[names]
Sjögren syndrome, sicca syndrome,
    dry eye
rubella, german measles,
varicella, chickenpox
 pertussis, whooping cough

[words]
acute chronic
severe
"""


def lists_of(folder, text, encoding="utf-8", newline="\n"):
    (folder / "some.txt").write_text(text, encoding, newline=newline)
    return WordLists("some", folder)


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8", "\n"), ("utf-8-sig", "\r\n")])
def test_lists_are_read_without_their_comments_and_with_their_lines_joined(tmp_path, encoding, newline):
    lists = lists_of(tmp_path, TEXT, encoding, newline)
    assert dict(lists.pairs("roots")) == {
        "liver": "hepat-",
        "kidney": "renal, nephr-",
        "low blood pressure": "hypotension",
    }
    assert lists.lines("names") == [
        ["Sjögren syndrome", "sicca syndrome", "dry eye"],
        ["rubella", "german measles"],
        ["varicella", "chickenpox"],
        ["pertussis", "whooping cough"],
    ]
    assert lists.names("names")[2:4] == ["dry eye", "rubella"]
    assert lists.words("words") == "acute chronic severe"


@pytest.mark.parametrize(
    ("text", "encoding", "message"),
    [
        (TEXT.replace("liver:", "liver"), "utf-8", "line 4.*one colon"),
        (TEXT.replace("    nephr-", "nephr-"), "utf-8", "line 7.*indent"),
        (TEXT.replace("# About", "About"), "utf-8", "line 1.*under a list's"),
        (TEXT.replace("[roots]", "[root]"), "utf-8", r"no lines under \[roots\]"),
        (TEXT, "cp1252", "line 12.*UTF-8"),
    ],
    ids=["no colon", "no indent", "no title", "wrong title", "wrong encoding"],
)
def test_a_slip_is_named_with_its_place(tmp_path, text, encoding, message):
    with pytest.raises(DressError, match=f"some.txt.*{message}"):
        lists_of(tmp_path, text, encoding).pairs("roots")


def test_every_file_says_that_it_is_model_labelled():
    assert {file for file in FILES if "model-labelled" in file.read_text("utf-8")} == FILES != set()


def test_every_cue_has_a_word_that_marks_its_term_as_doubtful():
    lists = WordLists("negation")
    titles = ("denied", "not yet", "history", "past", "others", "gone", "next word", "word before")
    assert [cue for title in titles for cue in lists.names(title) if CUE_WORDS.isdisjoint(plain_words(cue))] == []


def test_the_lists_count_in_the_version_of_matching_and_not_of_the_package_around_it():
    assert with_imports([FOLDER.parent / "__init__.py"]) >= FILES
    assert with_imports([PACKAGE / "labels" / "wording.py"]).isdisjoint(FILES)
