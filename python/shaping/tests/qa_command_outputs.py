# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands that have no flowgraph, with outputs that fail, stall or vanish."""

import fcntl
import os
import signal
import struct
import subprocess
import termios
from pathlib import Path

from gnuradio import gr_unittest
from support import PROGRAM, Case, wait_until

SIMULATE = ("simulate", "--scheme", "uniform", "--code", "dvbs2-short-3/4", "--epsilon", "0.01",
            "--threads", "1", "--max-frames")
ENDLESS = (*SIMULATE, "1000000000")


def catches_signals(process):
    status = Path(f"/proc/{process.pid}/status").read_text()
    return int(status.split("SigCgt:")[1].split()[0], 16) >> signal.SIGTERM - 1 & 1


def is_blocked(process):
    try:
        return any("pipe_write" in path.read_text()
                   for path in Path(f"/proc/{process.pid}/task").glob("*/wchan"))
    except (FileNotFoundError, ProcessLookupError):  # a thread has ended
        return False


class Outputs(Case):
    def start(self, *args, **options):
        process = subprocess.Popen([PROGRAM, *args], cwd=self.folder, **options)
        self.addCleanup(process.wait)
        self.addCleanup(process.kill)
        return process

    def full_pipe(self):
        ends = os.pipe()
        for end in ends:
            self.addCleanup(os.close, end)
        os.write(ends[1], bytes(fcntl.fcntl(ends[1], fcntl.F_SETPIPE_SZ, 4096)))
        return ends[1]

    def assertHasCounts(self, name):
        head, row = (line.split(",") for line in self.read(name).decode().splitlines())
        self.assertGreater(int(row[head.index("frames")]), 0)

    def test_a_closed_terminal_keeps_the_counts(self):
        ours, theirs = os.openpty()
        fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
        process = self.start(*ENDLESS, "--csv", "out.csv", "--plot", "out.svg", stdin=theirs,
                             stdout=theirs, stderr=theirs, start_new_session=True,
                             preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, 0))
        os.close(theirs)
        self.assertIn(b"epsilon", os.read(ours, 1000))  # the progress bar
        os.close(ours)
        wait_until(lambda: (self.folder / "out.csv").exists() or process.poll() is not None)
        process.send_signal(signal.SIGHUP)  # as the shell does too
        self.assertIn(process.wait(60), (1, -signal.SIGHUP))
        self.assertHasCounts("out.csv")
        self.assertIn(b"</svg>", self.read("out.svg"))

    def test_one_signal_ends_a_simulation_whose_reader_has_stalled(self):
        pipe = self.full_pipe()
        process = self.start(*ENDLESS, "--csv", "out.csv", stdout=pipe, stderr=pipe)
        wait_until(lambda: catches_signals(process))
        process.terminate()
        self.assertEqual(process.wait(30), 1)
        self.assertHasCounts("out.csv")

    def test_signals_end_a_blocked_write(self):
        for args, number, status in (((*SIMULATE, "2"), signal.SIGTERM, 1),
                                     (("design", "--epsilon", "0.03"), signal.SIGINT, 1),
                                     (("codes",), signal.SIGTERM, -signal.SIGTERM),
                                     (("codes", "ccsds-c2", "--alist", "-"), signal.SIGINT, 1)):
            process = self.start(*args, stdout=self.full_pipe(), stderr=subprocess.DEVNULL)
            wait_until(lambda: is_blocked(process))
            process.send_signal(number)
            self.assertEqual(process.wait(30), status, args)

    def test_a_full_disk_is_named_and_costs_no_other_output(self):
        (self.folder / "full.png").symlink_to("/dev/full")
        result = self.command(*SIMULATE, 2, "--csv", "/dev/full", "--plot", "out.png", status=2)
        self.assertIn(b"/dev/full: No space", result.stderr)
        self.assertIn(b"FER", result.stdout)
        self.assertEqual(self.read("out.png")[1:4], b"PNG")
        with open("/dev/full", "wb") as full:
            process = self.start(*SIMULATE, "2", "--csv", "out.csv", "--plot", "full.png",
                                 stdout=full, stderr=subprocess.PIPE)
        self.assertRegex(process.communicate(timeout=60)[1],
                         b"full.png: No space.*\n.*stdout: No space")
        self.assertEqual(process.returncode, 2)
        self.assertHasCounts("out.csv")
        self.assertRefused("/dev/full: No space", "codes", "ccsds-c2", "--alist", "/dev/full")

    def test_a_read_error_names_its_file(self):
        self.assertRefused("/proc/self/mem", "design", "--transition", "/proc/self/mem")
        self.assertRefused("/proc/self/mem", "codes", "/proc/self/mem")

    def test_reproduce_saves_what_it_can(self):
        (self.folder / "table.md").symlink_to("/dev/full")
        process = self.start("reproduce", "-o", ".", "--threads", "1", stdout=subprocess.DEVNULL,
                             stderr=subprocess.PIPE)
        wait_until(lambda: catches_signals(process))
        process.terminate()
        self.assertIn(b"table.md: No space", process.communicate(timeout=60)[1])
        self.assertEqual((process.returncode, self.read("uniform.png")[1:4]), (1, b"PNG"))
        self.assertHasCounts("points.csv")

    def test_a_refused_command_leaves_its_outputs_alone(self):
        self.write("old", b"kept")
        self.assertRefused("nonsense", "codes", "nonsense", "--alist", "old")
        self.assertRefused("picture format", *SIMULATE, 2, "--csv", "old", "--plot", "new")
        self.assertEqual((self.read("old"), os.listdir(self.folder)), (b"kept", ["old"]))


if __name__ == "__main__":
    gr_unittest.main()
