"""`sheetshop import`"""

import argparse
import json
import sys

from google.protobuf.json_format import MessageToDict

from sheetshop_cli.exits import SOLVED
from sheetshop_cli.inputs.problems import load_table


def run(arguments: argparse.Namespace) -> int:
    sys.stdout.write(json.dumps(MessageToDict(load_table(arguments).problem)) + "\n")
    return SOLVED
