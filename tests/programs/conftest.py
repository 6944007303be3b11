"""Each program is read in a fork, which would otherwise import these anew."""

import networkx  # noqa: F401

import xorc.programs.c.clauses
import xorc.programs.c.words.solver
import xorc.programs.freedom
import xorc.programs.smt.blast  # noqa: F401
