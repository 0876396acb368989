import io
import subprocess
import sys
import tarfile
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest
from conftest import ROOT


@pytest.fixture
def download(tmp_path):
    (tmp_path / "site/freiburg1").mkdir(parents=True)
    server = ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path / "site")
    )
    threading.Thread(target=server.serve_forever, daemon=True).start()
    command = [sys.executable, ROOT / "scripts/download.py", "-o", tmp_path / "data"]
    command += ["--mirror", f"http://127.0.0.1:{server.server_port}"]
    yield lambda *names: subprocess.run(
        [*command, *names], capture_output=True, text=True, env={"no_proxy": "*"}
    )
    server.shutdown()


def publish(archive, *names):
    with tarfile.open(archive, "w:gz") as tar:
        for name in names:
            member = tarfile.TarInfo(name)
            member.size = 4
            tar.addfile(member, io.BytesIO(b"data"))


def test_both_kinds_unpack_into_one_folder_each_and_are_kept(download, tmp_path):
    publish(tmp_path / "site/freiburg1/rgbd_dataset_freiburg1_xyz.tgz", "rgbd_dataset_freiburg1_xyz/rgb.txt")
    publish(tmp_path / "site/living_room_traj2n_frei_png.tar.gz", "associations.txt", "depth/1.png")
    assert download("fr1/xyz", "living_room2_noisy").returncode == 0
    assert (tmp_path / "data/rgbd_dataset_freiburg1_xyz/rgb.txt").read_text() == "data"
    assert (tmp_path / "data/living_room_traj2n_frei_png/depth/1.png").read_text() == "data"
    assert download("freiburg1_xyz").stderr == ""


def test_failures_are_named_and_leave_nothing(download, tmp_path):
    publish(tmp_path / "site/traj0_frei_png.tar.gz", "../../escaped")
    (tmp_path / "site/traj1_frei_png.tar.gz").write_bytes(
        (tmp_path / "site/traj0_frei_png.tar.gz").read_bytes()[:30]
    )
    result = download("office0", "office1", "office2", "kitchen")
    assert result.returncode == 1
    for cause in (
        "office0: the archive holds a path outside",
        "error: office1",
        "office2: HTTP Error 404",
        "unknown name",
    ):
        assert cause in result.stderr
    assert list((tmp_path / "data").iterdir()) == []
