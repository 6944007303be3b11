"""A build's compile_commands.json gives each file its flags, and the files that hold what is missing."""

import json

import pytest

import xorc

from shell import here

FILES = {
    "include dir/mask.h": "#define NAME(name) lib_##name\nint NAME(low)(int);\nextern const int table[2];\n",
    "config.h": "#define SHIFT 1\n",
    "src/f.c": "#include <mask.h>\nint f(int s) { return NAME(low)(s) & MASK; }\n",
    "src/low.c": "#include <mask.h>\n#ifndef __STDC_VERSION__\n"
    "int NAME(low)(int s) { return s >> SHIFT & table[1]; }\n#endif\n",
    "src/table.c": "const int table[2] = {0, MASK};\n",
    "src/broken.c": "#include <absent.h>\n",
    "tests/main.c": '#include "../src/table.c"\nint main(void) { return 0; }\n',
    "build/flags.rsp": "'-I../include dir' -Wp,-DMASK=1,-UMASK -D MASK=14",
}
FLAGS = {
    "src/f.c": '-I"../include dir" -DMASK=7 -O2 -Wall -MD -MF f.d',
    "src/low.c": "-isystem '../include dir' -std=c89 -include ../config.h",
    "src/table.c": "@flags.rsp",
    "src/broken.c": "",
    "tests/main.c": "-DMASK=1",
    "src/absent.c": "",
}


@pytest.fixture
def build(tmp_path, monkeypatch):
    """Writes the database, after any further files, each given as its name, its text and its flags."""
    monkeypatch.chdir(tmp_path)

    def write(*more):
        for name, text in [*FILES.items(), *(each[:2] for each in more)]:
            (tmp_path / name).parent.mkdir(exist_ok=True)
            (tmp_path / name).write_text(text)
        entries = [
            {"directory": str(tmp_path / "build"), "file": f"../{name}", "command": f"cc {flags} -c ../{name}"}
            for name, flags in [*FLAGS.items(), *(each[::2] for each in more)]
        ]
        (tmp_path / "build/compile_commands.json").write_text(json.dumps(entries))
        return {"compile_commands": "build", "strict": True, "jobs": 1}

    return write


@pytest.mark.parametrize("optimise", "02")
def test_each_file_has_its_own_flags_and_missing_files_are_found(build, optimise):
    assert xorc.leak("src/f.c", optimise=optimise, **build()).outputs.estimate == 4


def test_the_users_macros_overrule_the_builds(build):
    assert xorc.leak("src/f.c", define="MASK=1", **build()).outputs.estimate == 2


def test_the_entry_may_be_in_a_file_that_is_not_given(build):
    assert xorc.leak("src/f.c", function="lib_low", **build()).outputs.estimate == 8


def test_a_finding_in_an_added_file_is_named_from_the_working_folder(build):
    options = build(
        ("src/g.c", "int h(int); int g(int s) { return h(s); }", ""), ("src/h.c", "int h(int s) { return s / 3; }", "")
    )
    (finding,) = xorc.leak("src/g.c", constant_time=True, **options).findings
    assert (finding.file, finding.calls) == ("src/h.c", (("src/g.c", 1, "h"),))


def test_a_strong_definition_in_the_build_beats_a_weak_one(build):
    weak = "__attribute__((weak)) int h(int s) { return 0; } int g(int s) { return h(s); }"
    options = build(("src/g.c", weak, ""), ("src/h.c", "int h(int s) { return s & 1; }", ""))
    assert [xorc.leak("src/g.c", function=name, **options).bits for name in "gh"] == [1, 1]


@pytest.mark.parametrize(
    "more, file, message",
    [
        (("src/stub.c", "int table[2];", ""), "src/f.c", "give the right one of src/table.c, src/stub.c"),
        (("src/f.c", FILES["src/f.c"], "'-I../include dir' -DMASK=3"), "src/f.c", "they differ in -DMASK=3 -DMASK=7"),
        (("src/g.c", "int g(int s) { return s; }", "-m32"), "src/g.c", "the build gives -m32"),
        (("src/g.c", "int table[] = {absent};", ""), "src/f.c", "src/g.c may define 'table', but does not compile"),
        (("src/g.c", "int mode = 1; int g(int s) { return s & mode; }", ""), "src/g.c", "the global 'mode' is taken"),
        (("src/g.c", "", "-D@flags.rsp"), "src/f.c", "command 7: -D cannot take"),
        (("src/g.c", "", "'-DA"), "src/f.c", "command 7: No closing quotation"),
    ],
)
def test_a_build_that_is_unclear_is_refused(build, more, file, message):
    with pytest.raises(xorc.InputError, match=message):
        xorc.leak(file, **build(more))


def test_commands_that_give_the_same_code_need_no_warning(build):
    assert xorc.leak("src/f.c", **build(("src/f.c", FILES["src/f.c"], FLAGS["src/f.c"] + " -DSHARED"))).bits == 2


def test_a_file_that_is_not_listed_has_a_note_or_if_its_name_is_a_warning(build, tmp_path):
    build()
    for name, code in (("harness.c", 0), ("f.c", 2)):
        (tmp_path / name).write_text("int lib_low(int); int g(int s) { return lib_low(s & 2); }")
        done = here("leak", name, "--compile-commands", "build/compile_commands.json", "--strict", "--jobs", 1)
        assert done.returncode == code and f"{name} is not in build/compile_commands.json" in done.stderr


@pytest.mark.parametrize(
    "text, message",
    [
        ("[\n{,", "db.json:2: this is not JSON"),
        ("{}", "is a list of commands"),
        ('[{"file": "f.c"}]', 'command 1: it needs "directory"'),
        ('[{"directory": "/absent", "file": "f.c", "arguments": ["cc", "f.c"]}]', "lists no C file that exists here"),
        ('[{"directory": ".", "file": "src/f.c", "command": ""}]', "command 1: it has no arguments"),
    ],
)
def test_a_bad_database_is_named(build, tmp_path, text, message):
    (tmp_path / "db.json").write_text(text)
    with pytest.raises(xorc.InputError, match=message):
        xorc.leak("src/f.c", **build() | {"compile_commands": tmp_path / "db.json"})
