import sys

from chinook_desktop.app import main

sys.exit(main())
