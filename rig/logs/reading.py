"""Any log as a DataFrame."""

from pathlib import Path

import pandas as pd

from rig.logs.account import Account
from rig.logs.options import ReadOptions


def read_log(path, columns=None):
    return read_with_account(Path(path), ReadOptions(columns or {}))[0]


def read_with_account(path, options):
    if path.is_dir():
        from rig.store.saved_run import open_run

        run = open_run(path)
        log = run.log()
        log.attrs["simulated"] = run.simulated
    else:
        log = pd.read_csv(path)
        log.attrs["simulated"] = "simulated" in log and bool(log.pop("simulated").any())
    return log, Account(str(path), "log", len(log))
