"""Where files go on other systems."""

import platformdirs
from platformdirs import windows

from rics_neo4j.util import folders


def test_on_windows_the_shared_cache_lies_outside_the_home(tmp_path, monkeypatch):
    monkeypatch.setattr(platformdirs, "PlatformDirs", windows.Windows)
    monkeypatch.setattr(windows, "get_win_folder", lambda name: str(tmp_path))
    for name in ("RICS_HOME", "RICS_CACHE"):
        monkeypatch.delenv(name, raising=False)
    assert folders.shared_cache().is_relative_to(tmp_path)
    assert not folders.shared_cache().is_relative_to(folders.home())
