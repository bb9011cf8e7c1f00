"""URIs and paths. These tests need neither pygls nor a process, and cover both kinds of system on each."""

import os

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ddllint.server.uris import Spelling, identity, to_path, to_uri

names = st.text("aB c+#%?;&ж😀", min_size=1, max_size=5).filter(lambda name: name == name.strip())


@pytest.mark.parametrize(
    ("uri", "path"),
    [
        ("file:///c%3A/My%20Files/a.ddl", r"C:\My Files\a.ddl"),
        ("file:///C:/c++/a.ddl", r"C:\c++\a.ddl"),
        ("file:/c:/a.ddl", r"C:\a.ddl"),
        ("file://c:/a.ddl", r"C:\a.ddl"),
        ("FILE://localhost/c%3a/%D0%B6.ddl", r"C:\ж.ddl"),
        ("file:///c%3A", "C:\\"),
        ("file://server/share/a.ddl", r"\\server\share\a.ddl"),
        ("file:////server/share/a.ddl", r"\\server\share\a.ddl"),
        ("file:///c:/%FF.ddl", None),
    ],
    ids=[
        "escaped drive",
        "plus signs",
        "one slash",
        "drive as host",
        "localhost",
        "drive alone",
        "UNC",
        "UNC with four slashes",
        "not UTF-8",
    ],
)
def test_windows_paths(uri, path):
    assert to_path(uri, windows=True) == path


@pytest.mark.parametrize(
    ("uri", "path"),
    [
        ("file:///src/c%2B%2B/a;b.ddl", "/src/c++/a;b.ddl"),
        ("file:///c%3A/a.ddl", "/c:/a.ddl"),
        ("file:///a%23b.ddl#L3", "/a#b.ddl"),
        ("file:///a%00.ddl", None),
        ("file:a.ddl", None),
        ("untitled:Untitled-1", None),
        ("git:/src/a.ddl?HEAD", None),
    ],
    ids=["plus and semicolon", "drive letter", "fragment", "NUL", "relative", "untitled", "git"],
)
def test_posix_paths(uri, path):
    assert to_path(uri, windows=False) == path


@pytest.mark.skipif(os.name == "nt", reason="names on Windows are text")
def test_a_name_that_is_not_utf_8():
    path = os.fsdecode(b"/\xe6.ddl")
    assert (to_uri(path), to_path("file:///%E6.ddl")) == ("file:///%E6.ddl", path)


@given(st.lists(names, min_size=1, max_size=3), st.sampled_from(["", "C:", r"\\server\share"]))
def test_a_path_comes_back_from_its_uri(parts, drive):
    windows = bool(drive)
    path = ("\\" if windows else "/").join([drive, *parts])
    assert to_path(to_uri(path, windows), windows) == path


def test_spellings_of_one_document_have_one_identity():
    on_windows = ["file:///c%3A/C%2B%2B/a.ddl", "file:///C:/c++/A.DDL"]
    assert len({identity(uri, windows=True) for uri in on_windows}) == 1
    elsewhere = ["file:///c%2B%2B/a.ddl", "file:///c++/a.ddl", "file:///c++/A.ddl", "untitled:a.ddl"]
    assert len({identity(uri, windows=False) for uri in elsewhere}) == 3


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (r"C:\Work\c++\inc\A b.ddl", "file:///c%3A/work/c++/inc/A%20b.ddl"),
        (r"C:\Other\a.ddl", "file:///c%3A/Other/a.ddl"),
        (r"D:\a.ddl", "file:///D:/a.ddl"),
        (r"\\server\share\data\a.ddl", "file:///z%3A/data/a.ddl"),
        (r"\\server\other\a.ddl", "file://server/other/a.ddl"),
    ],
    ids=["in the folder", "same drive", "another drive", "mapped drive", "UNC"],
)
def test_windows_paths_come_back_in_the_editors_spelling(path, uri):
    def real(path):
        return path.replace("Z:", r"\\server\share")

    known = ["file:///c%3A/work/c++/", "file:///z%3A/m.ddl", "untitled:Untitled-1"]
    assert Spelling(known, real, windows=True).uri(path) == uri


def test_a_link_is_kept():
    spelling = Spelling(["file:///home/link"], lambda path: path.replace("/home/link", "/disk/real"), False)
    assert spelling.uri("/disk/real/inc/a.ddl") == "file:///home/link/inc/a.ddl"
    assert spelling.uri("/disk/really/a.ddl") == "file:///disk/really/a.ddl"


def test_with_this_systems_own_files(tmp_path):
    folder = tmp_path / "My c++"
    folder.mkdir()
    (folder / "F.ddl").touch()
    # As VS Code spells it.
    start = folder.as_uri().replace(f"///{folder.drive}", f"///{folder.drive.lower().replace(':', '%3A')}")
    real = os.path.realpath(folder / "F.ddl")
    assert Spelling([f"{start}/m.ddl"], os.path.realpath).uri(real) == f"{start}/F.ddl"
    assert os.path.realpath(to_path(f"{start}/F.ddl")) == real
