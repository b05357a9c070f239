import subprocess
import sys
from pathlib import Path

import numba
import pytest
from helpers import in_a_process

from gadget_design.compiled import compiled, compiled_step


def test_a_failed_write_to_the_compiler_s_cache_is_no_error(monkeypatch):
    def full_disk(*_):
        raise OSError(28, "No space left on device")

    def double(x):
        return 2 * x

    monkeypatch.setattr("numba.core.caching.IndexDataCacheFile.save", full_disk)
    assert compiled(double)(21) == 42


def test_run_works_with_the_compiler_switched_off():
    Path("p.csv").write_text("x,y\n0,0\n0,1\n9,9\n9,8\n")
    assert b'"cost": 1.0' in in_a_process("run p.csv -k 2 --json", NUMBA_DISABLE_JIT="1")


def test_machine_code_is_renewed_when_a_function_in_another_file_changes():
    Path("own").mkdir()
    head = "from gadget_design.compiled import compiled\n"
    Path("own/outer.py").write_text(
        f"{head}from own.inner import g\n@compiled\ndef f(): return g()\nprint(f())"
    )
    for answer in ("1", "22"):
        Path("own/inner.py").write_text(f"{head}@compiled\ndef g(): return {answer}")
        printed = subprocess.check_output([sys.executable, "-c", "import own.outer"], text=True)
        assert printed.strip() == answer


def triple(x):
    return 3 * x


@pytest.mark.parametrize("part", ["_source_stamp", "_cache_file", "_cache"])
def test_nothing_is_cached_once_an_inner_part_of_the_cache_has_moved(monkeypatch, part):
    njit = numba.njit

    def later_release(function, **options):
        dispatcher = njit(function, **options)
        if options.get("cache"):
            cache = dispatcher._cache
            owners = {
                "_cache": dispatcher,
                "_cache_file": cache,
                "_source_stamp": cache._cache_file,
            }
            delattr(owners[part], part)
        return dispatcher

    assert compiled(triple).stats.cache_path is not None
    monkeypatch.setattr(numba, "njit", later_release)
    made = compiled(triple)
    assert (made(14), made.stats.cache_path) == (42, None)


def test_a_step_is_compiled_once_its_inner_option_has_gone(monkeypatch):
    assert "_nrt" in compiled_step(triple).targetoptions
    monkeypatch.setattr("numba.core.cpu.CPUTargetOptions", object)
    assert "_nrt" not in compiled_step(triple).targetoptions


def test_compiling_needs_no_events():
    program = (
        "import numba.core.event as event; register = event.register; del event.register\n"
        "from gadget_design.compiled import compiled; event.register = register\n"
        "print(compiled(lambda: 42)())"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "42"
