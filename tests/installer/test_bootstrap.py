import sys

import pytest

from installer import bootstrap


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lacks Qt's libraries")
def test_a_user_without_root_gets_the_exact_install_line(monkeypatch):
    monkeypatch.setattr(bootstrap.os, "geteuid", lambda: 1000)
    monkeypatch.setattr(bootstrap.shutil, "which", lambda name: name == "apt-get")
    with pytest.raises(SystemExit, match=r"sudo apt-get install -y libabsent1$"):
        bootstrap.system_libraries({"libc.so.6": ("libc6", "glibc"), "libabsent.so.1": ("libabsent1", "absent")})


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_with_no_display_it_runs_the_example_and_says_where(monkeypatch, tmp_path, capsys):
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setattr(bootstrap, "install", lambda: None)
    monkeypatch.setattr(bootstrap, "PYTHON", sys.executable)
    monkeypatch.setattr(bootstrap, "EXAMPLE", tmp_path)
    assert bootstrap.run() == 0
    assert str(tmp_path / "results") in capsys.readouterr().out
    assert (tmp_path / "results/mdl-base-period/ALD.MDL").is_file()
