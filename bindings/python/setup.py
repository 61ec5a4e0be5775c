"""Builds the C library from the checkout that this folder is in, and puts it inside the package."""

import shutil
import subprocess
from pathlib import Path

from setuptools import Distribution, setup
from setuptools.command.build_py import build_py

ROOT = Path(__file__).resolve().parents[2]


class BuildWithLibrary(build_py):  # type: ignore[misc]
    def run(self) -> None:
        super().run()
        subprocess.run([ROOT / "scripts" / "c-library.sh"], check=True)
        shutil.copytree(ROOT / "artifacts" / "c", Path(self.build_lib) / "elgm" / "lib", dirs_exist_ok=True)


class ForThisPlatform(Distribution):  # type: ignore[misc]
    def has_ext_modules(self) -> bool:
        return True


setup(cmdclass={"build_py": BuildWithLibrary}, distclass=ForThisPlatform)
