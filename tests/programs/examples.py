"""Programs that several tests share, and short ways to measure a script."""

import io

import xorc

MAP = """p cnf 12 1
9 10 0
c f::1::x!0@1#10 1 -1 2 TRUE
c f::1::x!0@1#9 1 2 3 4
c f::1::a!0@1#1 11 12 5 6
c f::1::a!0@1#1[[0]] 11 12
c f::1::a!0@1#2[[0]] 1 FALSE
c f::1::a!0@1#1[[10]] 2 3
c f::1::zero!0@1#1 FALSE TRUE
c f::1::holes!0@1#1 5 ? ?
c f::1::twice!0@1#1 5
c g::1::twice!0@1#1 6
c f::p!0@1#2 9 10
c f::p!0@1#1 7 8
c main::argument!0#1 7 8
c f::1::both!0@1#2 7 8 9 10
c 4 f::1::old!0@1#1
"""


def stream(text):
    return io.BytesIO(text.encode())


def words(width, names):
    return "".join(f"(declare-const {name} (_ BitVec {width}))" for name in names.split())


def exactly(result):
    assert result.exact
    return result.estimate


def models(text, **settings):
    return exactly(xorc.count(stream(text), **settings))


def outputs(text, names="out", **settings):
    return exactly(xorc.leak(stream(text), names.split(), **settings).outputs)
