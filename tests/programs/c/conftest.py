"""Each translation runs in a fork, which would otherwise import these anew."""

import networkx  # noqa: F401

import xorc.programs.c.translate  # noqa: F401
