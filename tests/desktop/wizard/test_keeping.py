"""Turning a page works nothing out again, unless a file has changed."""

import shutil

from chinook_desktop.wizard import keeping


def test_the_work_is_kept_from_page_to_page_until_a_file_changes_or_is_added(user, example, tmp_path, monkeypatch):
    folder = shutil.copytree(example / "cfiles/ALD", tmp_path / "ALD")
    made, workflow_for = [], keeping.workflow_for
    monkeypatch.setattr(keeping, "workflow_for", lambda *given: made.append(1) or workflow_for(*given))
    user.click("start:mdl")
    user.type("source.folder", folder)
    made.clear()

    def codes():
        user.go("Recoveries")
        user.go("Weight tag codes")
        return user.view("Tag code weights").column("Tag code")

    before, first = codes(), min(folder.iterdir())
    assert not made
    first.write_bytes(b"555555" + first.read_bytes()[6:] + b"\r\n")
    assert set(codes()) - set(before) == {"555555"}
    (folder / "C666666.ALD").write_bytes(b"666666" + first.read_bytes()[6:])
    assert set(codes()) - set(before) == {"555555", "666666"}
    assert len(made) == 2
