"""Measure a few lines of C. Their first line is line 1."""

import io

import pytest

import xorc

HEADERS = "#include <assert.h>\n#include <stdint.h>\n#include <stdlib.h>\n#include <string.h>\n#line 1\n"


def files(folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.c").write_text(text)
    return [folder / f"{name}.c" for name in texts]


def leak(text, *outputs, **options):
    return xorc.leak(io.BytesIO((HEADERS + text).encode()), outputs, jobs=1, **options)


def outputs_of(text, *outputs, **options):
    result = leak(text, *outputs, **options).outputs
    assert result.exact
    return result.estimate


def error_of(text, *outputs, **options):
    with pytest.raises(xorc.InputError) as error:
        leak(text, *outputs, **options)
    return str(error.value)
