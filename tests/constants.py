"""Change the constants that steer xorc, so that a small formula takes the paths of a large one."""

import pkgutil
from functools import cache
from importlib import import_module

import xorc

_STEERED = ("codes.bounds", "drawing", "engines", "jobs.pool", "prices", "sat", "settle", "theory", "transforms")


@cache
def _modules():
    names = (each.name for each in pkgutil.walk_packages(xorc.__path__, "xorc."))
    return [import_module(name) for name in names if name.removeprefix("xorc.").startswith(_STEERED)]


def tune(patch, **values):
    """Set each constant in its module, and in all that have imported it."""
    import_module("xorc.api")
    for name, value in values.items():
        holders = [module for module in (*_modules(), xorc.planning.planner) if name in vars(module)]
        assert holders, f"xorc has no constant {name}"
        for module in holders:
            patch.setattr(module, name, value)
