"""Unpacks the archives in artifacts/, and runs each as this Linux x64 machine can, with no .NET in reach."""

import os
import shutil
import subprocess
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
NATIVE = "linux-x64"
LAUNCHERS = {
    NATIVE: [],
    "linux-arm64": ["qemu-aarch64", "-cpu", "neoverse-n1", "-L", "/usr/aarch64-linux-gnu"],
    "win-x64": ["wine"],
}


def pytest_addoption(parser):
    parser.addoption("--platform", action="append", choices=list(LAUNCHERS), help="Only this one. Repeatable.")


def pytest_generate_tests(metafunc):
    platforms = metafunc.config.getoption("platform") or list(LAUNCHERS)
    if "host" in metafunc.fixturenames:
        metafunc.parametrize("host", platforms, indirect=True)


def pytest_ignore_collect(collection_path, config):
    platforms = config.getoption("platform") or LAUNCHERS
    return collection_path.name == "test_windows.py" and "win-x64" not in platforms


class Host:
    """An unpacked archive."""

    def __init__(self, platform, home):
        archives = sorted(ROOT.glob(f"artifacts/filterhost-*-{platform}.*"), key=os.path.getmtime)
        assert archives, f"Build the archive first: dotnet run --project tools/archives -- {platform}"
        target = home / "Zoë's programs 程序"
        target.mkdir()
        self.is_windows = platform.startswith("win-")
        if self.is_windows:
            with zipfile.ZipFile(archives[-1]) as archive:
                archive.extractall(target)
        else:
            subprocess.run(["tar", "-xf", archives[-1], "-C", target], env={"PATH": os.defpath}, check=True)
        [self.folder] = target.iterdir()
        self.launcher = list(LAUNCHERS[platform])
        self.program = self.folder / ("filterhost.exe" if self.is_windows else "filterhost")
        self.environment = {"HOME": str(home), "LANG": "C.UTF-8", "PATH": str(home)}
        if self.launcher:
            self.environment["PATH"] = os.defpath
            self.environment["DOTNET_EnableWriteXorExecute"] = "0"  # docs/install.md says why emulators need it.
        if self.is_windows:
            self.environment["WINEDEBUG"] = "-all"
            self.environment["WINEDLLOVERRIDES"] = "mscoree,mshtml="  # Nothing is to be downloaded.
            self.start(["wine", "wineboot", "--init"])
            del self.environment["WINEDLLOVERRIDES"]

    def start(self, command, code=0, rows="", cwd=None):
        done = subprocess.run(
            command, input=rows.encode(), capture_output=True, env=self.environment, cwd=cwd, timeout=900
        )
        done.stdout = done.stdout.decode()  # Strictly UTF-8, and with the line ends as they came.
        done.stderr = done.stderr.decode()
        assert done.returncode == code, done.stderr
        return done

    def run(self, *arguments, **options):
        return self.start([*self.launcher, self.program, *arguments], **options)


@pytest.fixture(scope="session")
def unpack(tmp_path_factory):
    hosts = {}

    def host_for(platform):
        if platform not in hosts:
            hosts[platform] = Host(platform, tmp_path_factory.mktemp(platform))
        return hosts[platform]

    return host_for


@pytest.fixture
def host(request, unpack):
    return unpack(request.param)


@pytest.fixture
def native(unpack):
    return unpack(NATIVE)


@pytest.fixture(autouse=True)
def work_folder(tmp_path, monkeypatch):
    folder = tmp_path / "mes données 数据"
    shutil.copytree(ROOT / "samples" / "theophylline", folder / "samples" / "theophylline")
    monkeypatch.chdir(folder)
