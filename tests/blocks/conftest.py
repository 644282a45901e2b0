import inspect

import pytest
from editing import Editor
from gnuradio import gr

from helpers import ROOT, STOCK_BLOCKS, needs_gnuradio


@pytest.fixture(scope="module")
def platform(tmp_path_factory):
    """With only the few stock blocks that are used, it loads in a fraction of a second."""
    needs_gnuradio("grc")
    from gnuradio.grc.core import Constants
    from gnuradio.grc.core.platform import Platform

    folder = tmp_path_factory.mktemp("blocks")
    for name in (
        "options.block",
        "import.block",
        "variable.block",
        "stream.domain",
        "message.domain",
    ):
        (folder / f"{name}.yml").symlink_to(STOCK_BLOCKS / f"{name}.yml")
    for name in ("null_sink", "null_source"):
        (folder / f"{name}.block.yml").symlink_to(STOCK_BLOCKS / f"blocks_{name}.block.yml")
    takes_prefix = "install_prefix" in inspect.signature(Platform.Config).parameters
    place = {"install_prefix": gr.prefix()} if takes_prefix else {}
    with pytest.MonkeyPatch.context() as patch:
        # Its cache must not be the user's. Later versions of GNU Radio take it from the variable.
        patch.setattr(Constants, "CACHE_FILE", f"{folder}/cache.json", raising=False)
        patch.setenv("XDG_CACHE_HOME", str(folder))
        loaded = Platform(
            version=gr.version(), version_parts=("3", "10", "0"), prefs=gr.prefs(), **place
        )
        loaded.build_library([str(folder), str(ROOT / "grc")])
    return loaded


@pytest.fixture
def editor(platform, tmp_path):
    return Editor(platform, tmp_path)
