import os
import signal

import pytest
from hypothesis import HealthCheck, settings

from xorc.engines.methods.listing import Enumeration

from constants import tune

# A shell's background job ignores Ctrl-C, and so would every process that the tests start.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile("ci", deadline=None, derandomize=True, max_examples=200, suppress_health_check=HealthCheck)
settings.register_profile("long", deadline=None, max_examples=5000, suppress_health_check=HealthCheck)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "ci"))


@pytest.fixture
def no_shortcuts(monkeypatch):
    """Make even a small formula reach the hashes, or the exact counter."""
    tune(monkeypatch, SEARCH_CLAUSES=-1, SPARSE_CLAUSES=-1, EXACT_BITS=-1)
    monkeypatch.setattr(Enumeration, "_most_bits", -1)
