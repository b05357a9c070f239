import subprocess
import sys
from pathlib import Path

from helpers import in_a_process

from gadget_design.compiled import compiled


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
