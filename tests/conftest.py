import os
import signal

from hypothesis import HealthCheck, settings

# A shell's background job ignores Ctrl-C, and so would every process that the tests start.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile("ci", deadline=None, derandomize=True, max_examples=200, suppress_health_check=HealthCheck)
settings.register_profile("long", deadline=None, max_examples=5000, suppress_health_check=HealthCheck)
settings.load_profile(os.environ.get("HYPOTHESIS_PROFILE", "ci"))
