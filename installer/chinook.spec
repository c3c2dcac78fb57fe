# PyInstaller: the window and the command line in one folder. Run it through installer/build.py.
import re
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules

ROOT = Path(SPECPATH).parent
QT_MODULES = ("Core", "Gui", "Widgets", "Svg", "OpenGL", "OpenGLWidgets")  # pyqtgraph imports the last two
UNUSED_QT = "Network Qml Quick Pdf Sql Test Xml Help Designer UiTools PrintSupport Concurrent VirtualKeyboard".split()
UNUSED_FILES = re.compile(
    rf"Qt6?({'|'.join(UNUSED_QT)})|Qt6EglFS|opengl32sw|Qt[/\\]translations|PySide6[/\\]translations"
    r"|plugins[/\\](tls|networkinformation|generic|egldeviceintegrations|platformthemes)"
    r"|platforms[/\\](lib)?q(vnc|eglfs|linuxfb|minimalegl|vkkhrdisplay)"
)

analysis = Analysis(
    [str(ROOT / "installer" / "launch.py")],
    pathex=[str(ROOT), str(ROOT / "engine")],
    datas=[
        (str(ROOT / "docs"), "chinook_desktop_files/docs"),
        (str(ROOT / "resources"), "chinook_desktop_files/resources"),
        (str(ROOT / "engine" / "chinook_engine" / "data" / "*.csv"), "chinook_engine/data"),
    ],
    # Tools are imported by name when first used, and statsmodels' compiled parts import one another.
    hiddenimports=[
        *collect_submodules("chinook_engine"),
        *collect_submodules("chinook_desktop"),
        *collect_submodules("statsmodels.tsa.statespace", lambda name: ".tests" not in name),
        *(f"PySide6.Qt{name}" for name in QT_MODULES),
    ],
    excludes=[
        *(f"PySide6.Qt{name}" for name in UNUSED_QT),
        *("tkinter", "pytest", "_pytest", "mypy", "matplotlib", "IPython", "pyqtgraph.examples", "pyqtgraph.opengl"),
    ],
)
binaries, datas = (
    [entry for entry in entries if not UNUSED_FILES.search(entry[0])] for entries in (analysis.binaries, analysis.datas)
)
archive = PYZ(analysis.pure)
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=str(ROOT / "resources" / "icon.ico"))
    for name, console in (("chinook-desktop", False), ("chinook", True))
]
COLLECT(*programs, binaries, datas, name="chinook-desktop")
