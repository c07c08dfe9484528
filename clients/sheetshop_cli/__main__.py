import sys

from sheetshop_cli.main import main

sys.exit(main())
