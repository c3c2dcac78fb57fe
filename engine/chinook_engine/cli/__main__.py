import sys

from chinook_engine.cli import main

sys.exit(main())
