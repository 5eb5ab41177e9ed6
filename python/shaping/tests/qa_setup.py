# SPDX-License-Identifier: GPL-3.0-or-later
"""scripts/setup on made-up systems. The real apt, dpkg and CMake are not on its PATH."""

import shutil

from gnuradio import gr_unittest
from support import ROOT, Case

# installed/ and offered/ hold a file with each package's version; "other" stands for the rest.
VERSION = 'read -r version < "$1/$2" || read -r version < "$1/other"; echo "$version"'
FAKES = {
    "version": f"cd \"$SYSTEM\"; exec 2>&-; {VERSION}",
    "dpkg-query": 'v=$(version installed "$4"); [ "$v" ] && echo "installed $v"',
    "apt-cache": 'v=$(version offered "$2"); [ -z "$v" ] || printf "$2:\\n  Candidate: $v\\n"',
    "apt-get": 'echo apt-get "$@" >> "$SYSTEM/log"',
    "cmake": 'echo cmake "$@" >> "$SYSTEM/log"',
    "sudo": 'printf "sudo " >> "$SYSTEM/log"; "$@"',
    "id": 'echo "$USER_ID"',
}
SUITABLE = {"gnuradio": "3.10.5.1-3", "gnuradio-dev": "3.10.12.0-1", "libhwy-dev": "1.0.3-3+deb12",
            "cmake": "3.25.1-1", "libeigen3-dev": "3.4.0-4", "other": "4:12.2.0-3"}
TOO_OLD = {**SUITABLE, "gnuradio": "3.10.1.1-2", "libhwy-dev": "0.16.0-2"}
NOTHING = {"other": ""}


class Setup(Case):
    def run_setup(self, installed, offered, *args, without=(), status=2, **env):
        """Returns what the script says on stderr. self.log has the commands that it has run."""
        for name in ("bin", "scripts", "installed", "offered"):
            shutil.rmtree(self.folder / name, ignore_errors=True)
            (self.folder / name).mkdir()
        for name in ("bash", "dirname", "env", "nproc", "sed", "sort"):
            (self.folder / "bin" / name).symlink_to(shutil.which(name))
        for name in FAKES.keys() - without:
            (self.folder / self.write(f"bin/{name}", f"#!/bin/sh\n{FAKES[name]}\n".encode())
             ).chmod(0o755)
        for folder, versions in (("installed", installed), ("offered", offered)):
            for package, version in versions.items():
                self.write(f"{folder}/{package}", f"{version}\n".encode())
        self.write("log", b"")
        shutil.copy(ROOT / "scripts/setup", self.folder / "scripts")
        result = self.call("scripts/setup", *args, status=status, env={
            "PATH": str(self.folder / "bin"), "SYSTEM": str(self.folder), "USER_ID": "0", **env})
        self.log = self.read("log").decode().splitlines()
        return result.stderr.decode()

    def assertPointsToTheManual(self, message):
        self.assertIn("has installed nothing", message)
        self.assertIn('"With conda"', message)
        self.assertIn("\n## With conda\n", (ROOT / "docs/install.md").read_text())

    def test_a_complete_system_is_only_built(self):
        self.run_setup(SUITABLE, NOTHING, status=0)
        self.assertEqual([line.split()[0] for line in self.log], ["cmake", "cmake"])

    def test_only_what_is_missing_is_installed(self):
        installed = {**SUITABLE, "libhwy-dev": "", "doxygen": ""}
        install = "apt-get install -y --no-install-recommends libhwy-dev"
        self.run_setup(installed, SUITABLE, status=0)
        self.assertEqual(self.log[:2], ["apt-get update", install])
        self.run_setup(installed, SUITABLE, "--tests", status=0, USER_ID="1000")
        self.assertEqual(self.log[:2], ["sudo apt-get update", f"sudo {install} doxygen"])

    def test_without_apt(self):
        for program in ("apt-get", "apt-cache", "dpkg-query"):
            message = self.run_setup(NOTHING, SUITABLE, without={program})
            self.assertIn(f"has no {program}", message)
            self.assertPointsToTheManual(message)
            self.assertEqual(self.log, [])

    def test_every_unsuitable_offer_is_named(self):
        message = self.run_setup(NOTHING, {**TOO_OLD, "libisal-dev": "", "python3-tqdm": "(none)"})
        self.assertEqual([line.strip() for line in message.splitlines() if line[0] == " "], [
            "gnuradio: apt offers 3.10.1.1, but gr-shaping needs 3.10.5 or later.",
            "libhwy-dev: apt offers 0.16.0, but gr-shaping needs 1.0 or later.",
            "libisal-dev: apt does not offer it.", "python3-tqdm: apt does not offer it."])
        self.assertPointsToTheManual(message)
        self.assertEqual(self.log, ["apt-get update"])

    def test_unsuitable_installed_versions(self):
        for package, version, shown in [
                ("gnuradio", "3.10.4.0-1", "3.10.4.0"), ("gnuradio", "3.9.8.0-1", "3.9.8.0"),
                ("gnuradio-dev", "3.11.0.0~git1-1", "3.11.0.0"), ("cmake", "3.16.3-1", "3.16.3"),
                ("libeigen3-dev", "3.3.9-2", "3.3.9"), ("libhwy-dev", "2:0.17.0-1", "0.17.0")]:
            message = self.run_setup({**SUITABLE, "file": "", package: version}, SUITABLE)
            self.assertIn(f"{package}: this system has {shown}, but", message)
            self.assertEqual(self.log, [])

    def test_without_sudo(self):
        message = self.run_setup({**SUITABLE, "file": ""}, SUITABLE, without={"sudo"},
                                 USER_ID="1000")
        self.assertIn("apt-get install --no-install-recommends file\n", message)
        self.assertEqual(self.log, [])

    def test_only_a_conda_environment_with_gnuradio_is_refused(self):
        self.run_setup(SUITABLE, SUITABLE, status=0, CONDA_PREFIX=str(self.folder))
        (self.folder / "lib/cmake/gnuradio").mkdir(parents=True)
        message = self.run_setup(NOTHING, SUITABLE, CONDA_PREFIX=str(self.folder))
        self.assertIn("conda deactivate", message)
        self.assertPointsToTheManual(message)
        self.assertEqual(self.log, [])

    def test_an_unknown_flag(self):
        self.assertIn("Usage", self.run_setup(NOTHING, SUITABLE, "--test"))
        self.assertEqual(self.log, [])


if __name__ == "__main__":
    gr_unittest.main()
