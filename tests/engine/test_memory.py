import psutil
import pytest
from helpers import write

import fugunc
from fugunc.engine import free_memory as memory

MIB = 2**20
V1 = ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_")
V2 = ("memory.max", "memory.current", "")


@pytest.fixture
def group(monkeypatch, tmp_path):
    """Makes a control group, on a machine with 1,000 MiB free. It uses 90 MiB, of which 30 are file cache."""
    machine = psutil.virtual_memory()._replace(available=1000 * MIB)
    monkeypatch.setattr(psutil, "virtual_memory", lambda: machine)
    monkeypatch.setattr(memory, "_MEMBERSHIP", tmp_path / "cgroup")
    monkeypatch.setattr(memory, "_MOUNT", tmp_path)

    def make(membership, path, version, limit):
        write("cgroup", membership)
        (folder := tmp_path / path).mkdir(parents=True, exist_ok=True)
        write(folder / version[0], f"{limit}\n")
        write(folder / version[1], f"{90 * MIB}\n")
        write(
            folder / "memory.stat",
            f"shmem 5\n{version[2]}active_file {10 * MIB}\n{version[2]}inactive_file {20 * MIB}\n",
        )

    return make


@pytest.mark.parametrize(
    ("membership", "path", "version"),
    [
        ("0::/\n", "", V2),
        ("0::/jobs/a:b\n", "jobs", V2),
        ("5:cpu:/\n4:memory:/jobs/7\n0::/\n", "memory/jobs/7", V1),
        ("4:blkio,memory:/docker/abc\n", "memory", V1),
    ],
)
def test_a_limit_on_the_group_or_above_it_holds(group, membership, path, version):
    group(membership, path, version, 100 * MIB)
    assert memory.free_bytes() == (100 - 90 + 30) * MIB


def test_without_a_limit_the_machine_decides(group):
    assert memory.free_bytes() == 1000 * MIB
    group("0::/\n", "", V2, "max")
    assert memory.free_bytes() == 1000 * MIB
    group("4:memory:/\n", "memory", V1, 2**63 - 4096)
    assert memory.free_bytes() == 1000 * MIB


def test_a_run_too_large_for_its_container_is_refused(group):
    group("0::/\n", "", V2, 61 * MIB)
    with pytest.raises(fugunc.InputError, match="GiB of memory"):
        fugunc.run("forest")
