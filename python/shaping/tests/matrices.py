# SPDX-License-Identifier: GPL-3.0-or-later
"""Parity-check matrices and their files, made without the code under test."""

from pathlib import Path

import numpy as np
from gnuradio import gr

GR_MATRICES = Path(gr.prefix(), "share/gnuradio/fec/ldpc")

# IEEE 802.16e, rate 1/2: for each layer, group: shift at Z = 96, without the staircase.
WIMAX = [{1: 94, 2: 73, 8: 55, 9: 83, 12: 7}, {1: 27, 5: 22, 6: 79, 7: 9, 11: 12},
         {3: 24, 4: 22, 5: 81, 7: 33, 11: 0}, {0: 61, 2: 47, 8: 65, 9: 25},
         {2: 39, 6: 84, 9: 41, 10: 72}, {4: 46, 5: 40, 7: 82, 11: 79, 12: 0},
         {2: 95, 3: 53, 9: 14, 10: 18}, {1: 11, 2: 73, 6: 2, 9: 47},
         {0: 12, 4: 83, 5: 24, 7: 43, 11: 51}, {5: 94, 7: 59, 10: 70, 11: 72},
         {2: 7, 3: 65, 8: 39, 9: 49}, {0: 43, 5: 66, 7: 41, 11: 26, 12: 7}]


def wimax_base(z):
    base = np.full((12, 24), -1)
    for row, shifts in zip(base, WIMAX):
        row[list(shifts)] = [shift * z // 96 for shift in shifts.values()]
    for step in range(11):
        base[step:step + 2, 13 + step] = 0
    return base


def random_matrix(rows, columns, weight=3, seed=0):
    random = np.random.default_rng(seed)
    matrix = np.zeros((rows, columns), np.uint8)
    for column in matrix.T:
        column[random.choice(rows, weight, replace=False)] = 1
    return matrix


def lifted(base, z):
    return np.block([[np.roll(np.eye(z, dtype=np.uint8), shift, 1) * (shift >= 0) for shift in row]
                     for row in base])


def lines_of(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def alist(matrix, padded=True):
    sides = [[list(np.flatnonzero(line) + 1) for line in side] for side in (matrix.T, matrix)]
    most = [max(map(len, side)) for side in sides]
    return lines_of([matrix.shape[::-1], most, *([len(line) for line in side] for side in sides),
                     *(line + [0] * (top - len(line)) * padded
                       for side, top in zip(sides, most) for line in side)])


def from_alist(text):
    lines = [list(map(int, line.split())) for line in text.splitlines() if line.strip()]
    columns, rows = lines[0]
    matrix = np.zeros((rows + 1, columns), np.uint8)
    for column, entries in enumerate(lines[4:4 + columns]):
        matrix[entries, column] = 1
    return matrix[1:]


def dependent_columns(matrix):
    """Those that are sums of later ones."""
    basis, found = {}, []
    for column in reversed(range(matrix.shape[1])):
        vector = int.from_bytes(np.packbits(matrix[:, column]).tobytes(), "big")
        while vector.bit_length() in basis:
            vector ^= basis[vector.bit_length()]
        if vector:
            basis[vector.bit_length()] = vector
        else:
            found.append(column)
    return found[::-1]
