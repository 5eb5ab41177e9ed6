// SPDX-License-Identifier: GPL-3.0-or-later
// Written by scripts/design_syndrome_codes.py. Released names depend on every number.
#include "ldpc/families/syndrome_degrees.h"

namespace gr::shaping {

// clang-format off
const syndrome_profile::row syndrome_profile::degrees =
          {  2,   3,   4,   5,   6,   7,   8,  10,  12,  16,  20,  24,  32};
const std::vector<syndrome_profile>& syndrome_profile::designed = *new std::vector<syndrome_profile>{
    {  7, {  0, 282, 512,   0,   0, 230,   0,   0,   0,   0,   0,   0,   0}},
    { 10, {  0, 358, 418,   0,   0,   0, 248,   0,   0,   0,   0,   0,   0}},
    { 14, {  0, 461, 320,   0,   0,   0,  30, 213,   0,   0,   0,   0,   0}},
    { 20, { 20, 615, 119,   0,   0,   0, 150,   0,   0, 120,   0,   0,   0}},
    { 28, { 43, 698,   0,   0,   0,   0, 184,   0,   0,   0,  99,   0,   0}},
    { 38, { 77, 679,   0,   0,   0,   0, 152,  40,   0,   0,   0,  76,   0}},
    { 50, {124, 649,   0,   0,   0,   0,  70, 132,   0,   0,   0,   0,  49}},
    { 64, {187, 591,   0,   0,   0,   0, 114,  75,   0,   0,   0,   0,  57}},
    { 80, {256, 530,   0,   0,   0,   0, 120,  66,   0,   0,   0,   0,  52}},
    {100, {320, 479,   0,   0,   0,   0, 129,  50,   0,   0,   0,   0,  46}},
    {124, {397, 415,   0,   0,   0,   0, 161,  11,   0,   0,   0,   0,  40}},
    {150, {478, 327,   0,   0,  84,   0,  78,  21,   0,   0,   0,   0,  36}},
    {180, {528, 261,  95,   0,   0,   0,  90,  20,   0,   0,   0,   0,  30}},
};
// clang-format on

} // namespace gr::shaping
