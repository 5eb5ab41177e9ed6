# SPDX-License-Identifier: GPL-3.0-or-later
"""Installing, checking and removing the module, and using it from C++."""

import gzip
import json
import shutil
import sys

import yaml
from gnuradio import gr_unittest
from installed import InstalledCase
from support import BUILD, IN_CONDA, ROOT, random_bytes


class Install(InstalledCase):
    def doctor(self, env, status):
        result = self.call(self.prefix / "bin/gr_shaping", "doctor", "--json", env=env,
                           status=status)
        return {check["name"]: check for check in json.loads(result.stdout)["checks"]}

    def build(self, source):
        self.call("cmake", "-S", source, "-B", "build", f"-DCMAKE_PREFIX_PATH={self.prefix}")
        self.call("cmake", "--build", "build")

    def test_the_doctors_fixes_work(self):
        checks = self.doctor(self.bare, 1)
        fixes = [check["fix"].partition(": ")[2] for check in checks.values() if not check["ok"]]
        self.assertEqual([fix.split("=")[0] for fix in fixes],
                         ["export PYTHONPATH", "export GRC_BLOCKS_PATH"])
        self.assertIn("GRC does not search", self.installing)
        self.call("sh", "-c", "; ".join([*fixes, "prefix/bin/gr_shaping doctor"]), env=self.bare)

    def test_broken_bindings_are_not_swallowed(self):
        for library in self.prefix.rglob("libgnuradio-shaping.so*"):
            library.unlink()
        self.assertIn("libgnuradio-shaping", self.doctor(self.env, 1)["bindings"]["found"])
        for command, status in (([sys.executable, "-c", "from gnuradio import shaping"], 1),
                                ([self.prefix / "bin/gr_shaping", "codes"], 2)):
            result = self.call(*command, env=self.env, status=status)
            self.assertIn(b"libgnuradio-shaping", result.stderr)

    def test_uninstall_leaves_nothing_to_import(self):
        self.python("-c", "from gnuradio.shaping import cli")
        files = [str(path) for path in self.prefix.rglob("*")
                 if not path.is_dir() and path.suffix != ".pyc"]
        self.write("manifest", "\n".join(files).encode())
        self.call("cmake", "-Dmanifest=manifest", "-P", ROOT / "packaging/uninstall.cmake")
        self.assertEqual(list(self.prefix.rglob("*shaping*")), [])

    @gr_unittest.unittest.skipIf(IN_CONDA, "a .deb cannot depend on conda's GNU Radio")
    @gr_unittest.unittest.skipUnless(shutil.which("dpkg-shlibdeps"), "needs dpkg-dev")
    def test_the_debian_package(self):
        self.call("cpack", "--config", BUILD / "CPackConfig.cmake")
        package, = self.folder.glob("*.deb")
        depends = self.call("dpkg-deb", "--field", package, "Depends").stdout.decode()
        for name in ("gnuradio (", "libgnuradio-runtime", "libhwy", "python3-numpy", "python3 (<<"):
            self.assertIn(name, depends)
        self.call("dpkg-deb", "--extract", package, "root")
        self.write("in", b"packaged")
        self.call(next(self.folder.glob("root/**/bin/gr_shaping")), "loopback", "in", "-o", "out",
                  env=self.bare)
        self.assertEqual(self.read("out"), b"packaged")
        page = next(self.folder.glob("root/**/man1/gr_shaping.1.gz")).read_bytes()
        self.assertIn(rb"\-\-samples\-per\-chip", gzip.decompress(page))

    def test_a_cpp_program(self):
        self.build(self.examples / "cpp")
        printed = self.call("build/link", env=self.bare).stdout.splitlines()
        # In a new home, GNU Radio 3.10.12 says that it has no preference for its buffers yet.
        self.assertEqual([line for line in printed if not line.startswith(b"vmcircbuf")],
                         [b"shaped in C++"])

    def test_every_block_generates_cpp(self):
        """The link is wired; the other blocks only have to be built."""
        self.write("in", random_bytes(20000))
        row = ["blocks_file_source", "shaping_transmitter", "shaping_receiver",
               "shaping_bootstrap_framer", "shaping_binary_channel", "shaping_llr_prior",
               "shaping_bootstrap_deframer", "shaping_qam_framer", "shaping_qam_deframer",
               "blocks_file_sink"]
        idle = ["blocks_null_source", "blocks_head", "shaping_ghc_matcher", "shaping_dematcher",
                "shaping_ccdm_matcher", "shaping_ldpc_encoder", "shaping_duration_modulator",
                "shaping_link_station", "shaping_radio_feeder", "shaping_qam_modulator",
                "shaping_qam_demodulator",
                "shaping_qam_demapper", "blocks_float_to_complex", "shaping_duration_demodulator",
                "shaping_bp_decoder", "shaping_symbol_matcher", "blocks_null_sink"]
        pdus = ["shaping_nr_encoder", "shaping_nr_decoder"]
        files = [yaml.safe_load(path.read_text()) for path in self.blocks.iterdir()]
        definitions = [[f["id"]] for f in files if "value" in f and "cpp" in f["flags"]]
        self.assertLessEqual({f["id"] for f in files if "value" not in f and "cpp" in f["flags"]},
                             {*row, *idle, *pdus})
        link = {"format": "b_variable_shaping_chain_format"}
        on_off = {"kind": "on_off", "snr_db": "b_variable*2", "ones": link["format"] + ".p_one"}
        graph = self.flowgraph(
            "generated", [row, idle, ["variable"], *definitions, *zip(pdus)], language="cpp",
            shaping_nr_decoder={"block": "b_variable_shaping_nr_transport_block"},
            shaping_ldpc_encoder={"code": '"dvbs2-3/4"'},
            variable={"value": "4.5"}, shaping_bootstrap_framer=link,
            shaping_bootstrap_deframer=link, shaping_binary_channel=on_off,
            shaping_llr_prior=on_off, shaping_qam_deframer={"noise": "given"},
            shaping_receiver={"save_to": "saved"},
            shaping_qam_demapper={"amplitude_pmf": "b_variable_shaping_qam_format.amplitude_pmf"},
            shaping_symbol_matcher={"matcher": "b_variable_shaping_symbol_matcher"},
            variable_shaping_chain_format={"code": "b_variable_shaping_ldpc_code",
                                           "matcher": "b_variable_shaping_ccdm_matcher"},
            blocks_file_source={"file": '"in"', "type": "byte", "repeat": "False"},
            blocks_file_sink={"file": '"out"', "type": "byte"}, blocks_null_source={"type": "byte"},
            blocks_head={"type": "byte", "num_items": "0"}, blocks_null_sink={"type": "byte"})
        self.compile(graph)
        self.build("generated")
        self.call("build/generated", env=self.bare)
        self.assertEqual(self.read("saved"), self.read("in"))
        self.assertEqual(self.read("out"), self.read("in"))


if __name__ == "__main__":
    gr_unittest.main()
