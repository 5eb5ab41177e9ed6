# SPDX-License-Identifier: GPL-3.0-or-later

# With SHAPING_FUZZ these are libFuzzer programs. Without, they are tests that replay cases/NAME.
foreach(name burst deframer matrix)
    add_executable(fuzz_${name} ${name}.cc)
    target_link_libraries(fuzz_${name} shaping-core)
    if(SHAPING_FUZZ)
        target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    else()
        target_link_libraries(fuzz_${name} fuzz_replay)
        add_test(NAME fuzz.${name} COMMAND fuzz_${name} ${CMAKE_CURRENT_SOURCE_DIR}/cases/${name})
    endif()
endforeach()
add_library(fuzz_replay OBJECT replay.cc)
