"""The frozen build's entry point. The program's own name says which of the two commands it is."""

import sys
from pathlib import Path

if Path(sys.executable).stem.lower() == "chinook":
    from chinook_engine.cli import main
else:
    from chinook_desktop.app import main

sys.exit(main())
