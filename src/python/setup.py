"""Puts a self-contained host for this platform, with its plugins, into the wheel. It needs the .NET SDK."""

import platform
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from setuptools import setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parents[2]
OLDEST_MACOS = "12_0"  # What the runtime's own binaries ask for.


def processor():
    """That of this Python, which may be emulated. On macOS its own tag may say `universal2`, and the host is not."""
    name = sysconfig.get_platform() if sys.platform == "win32" else platform.machine()
    if name.endswith(("arm64", "aarch64")):
        return "arm64"
    if name.endswith(("amd64", "x86_64")):
        return "x64"
    raise SystemExit(f"FilterHost is built for x64 and arm64, and this Python is for {name}.")


def host_platform():
    is_musl = "musl" in (sysconfig.get_config_var("HOST_GNU_TYPE") or "")
    system = {"win32": "win", "darwin": "osx"}.get(sys.platform, "linux-musl" if is_musl else sys.platform)
    return f"{system}-{processor()}"


def wheel_platform():
    if sys.platform == "darwin":
        return f"macosx_{OLDEST_MACOS}_{platform.machine()}"
    return sysconfig.get_platform()


class BuildWithHost(build_py):
    def run(self):
        if shutil.which("dotnet") is None:
            raise SystemExit("Building the wheel needs the .NET 10 SDK, and there is no `dotnet` on the path.")
        package = Path(self.build_lib, "filterhost").resolve()
        shutil.rmtree(package, ignore_errors=True)  # Files of an earlier build would go into the wheel.
        with tempfile.TemporaryDirectory() as scratch:
            arguments = [host_platform(), "--unpacked", "--out", scratch]
            subprocess.run(["dotnet", "run", "--project", "tools/archives", "--", *arguments], cwd=ROOT, check=True)
            shutil.copytree(Path(scratch, host_platform()), package / "host")
        super().run()


setup(
    version=ElementTree.parse(ROOT / "Directory.Build.props").findtext(".//Version"),
    cmdclass={"build_py": BuildWithHost},
    # The host ties the wheel to a platform, but not to a version of Python.
    options={"bdist_wheel": {"plat_name": wheel_platform()}},
)
