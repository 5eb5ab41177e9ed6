// SPDX-License-Identifier: GPL-3.0-or-later
// Short forms for CppUnit. A suite has the name of its file.
#pragma once

#include <cppunit/extensions/HelperMacros.h>

#include <functional>
#include <stdexcept>
#include <string>

#define CHECK CPPUNIT_ASSERT
#define CHECK_NEAR CPPUNIT_ASSERT_DOUBLES_EQUAL

namespace gr::shaping::testing {

inline void check_refused(const std::function<void()>& action, const std::string& naming)
{
    try {
        action();
    } catch (const std::invalid_argument& error) {
        const std::string message = error.what();
        CPPUNIT_ASSERT_MESSAGE(message, message.find(naming) != std::string::npos);
        return;
    }
    CPPUNIT_FAIL("not refused: " + naming);
}

} // namespace gr::shaping::testing
