"""How the benchmarks print a figure beside its target."""

import os
import platform


def heading(title):
    machine = f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"
    print(f"\n{title} ({machine})")


def show(name, figure, target="", met=None):
    verdict = {True: "met", False: "MISSED", None: ""}[None if met is None else bool(met)]
    print(f"  {name:<52}{figure:<34}{target:<30}{verdict}".rstrip(), flush=True)
