"""Builds the extension with the CMake project two folders up.

CUBICUT_BUILD_DIR names a build folder that already has the target, and saves compiling it again.
CMAKE_ARGS and CMAKE_BUILD_PARALLEL_LEVEL reach CMake.
"""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent.parent.parent
ADVICE = "on Debian, `./run --install python` in the checkout installs all that the build needs"


def cmake(*arguments: object) -> None:
    if not shutil.which("cmake"):
        sys.exit(f"cmake is missing; {ADVICE}")
    if subprocess.run(["cmake", *map(str, arguments)]).returncode != 0:
        sys.exit(f"cmake failed; {ADVICE}")


def configure(folder: Path) -> None:
    if not (ROOT / "core/CMakeLists.txt").exists():
        sys.exit("the C++ sources are missing: install from client/python in a whole checkout")
    options = [f"-DPython_EXECUTABLE={sys.executable}"]
    try:
        import pybind11
        options.append(f"-Dpybind11_DIR={pybind11.get_cmake_dir()}")
    except ImportError:
        pass  # CMake looks for the system's.
    cmake("-S", ROOT, "-B", folder, "-G", "Ninja", "-DCUBICUT_TESTS=OFF",
          "-DCUBICUT_PYTHON_PACKAGE=ON", *options, *shlex.split(os.environ.get("CMAKE_ARGS", "")))


class BuildWithCMake(build_ext):
    def build_extension(self, extension: Extension) -> None:
        given = os.environ.get("CUBICUT_BUILD_DIR")
        folder = Path(given or self.build_temp).resolve()
        if not given:
            configure(folder)
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or len(os.sched_getaffinity(0))
        cmake("--build", folder, "--target", "cubicut_python", "--parallel", jobs)
        target = Path(self.get_ext_fullpath(extension.name))
        built = folder / "python/cubicut" / target.name
        if not built.exists():
            sys.exit(f"{built} is missing: that folder was configured for another Python")
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(built, target)


setup(ext_modules=[Extension("cubicut._native", [])], cmdclass={"build_ext": BuildWithCMake})
