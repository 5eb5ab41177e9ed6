// SPDX-License-Identifier: GPL-3.0-or-later
#include "streams/file_label.h"

#include "common/require.h"
#include "streams/file_names.h"

#include <boost/endian/conversion.hpp>

namespace gr::shaping {

file_label file_label::parse(uint64_t identity, const uint8_t* bytes, size_t count)
{
    namespace endian = boost::endian;
    if (count > 0)
        require(bytes[0] == current_version, "a file's name was sent in version ", +bytes[0],
                " of its format; this release reads version ", +current_version);
    require(count > fixed_bytes, "a file's name is empty, and is ignored");
    require(count <= fixed_bytes + most_name_bytes, "a file's name is past the limit of ",
            most_name_bytes, " bytes, and is ignored");
    const std::string sent(bytes + fixed_bytes, bytes + count);
    file_label label{identity,
                     endian::load_big_u64(bytes + 1),
                     endian::load_big_u32(bytes + 9),
                     endian::load_big_u64(bytes + 13),
                     endian::load_big_u16(bytes + 21),
                     endian::load_big_u16(bytes + 23),
                     safe_name(sent)};
    require(label.index <= label.last_index, "a name is for file ", label.index + 1, " of ",
            label.last_index + 1, ", and is ignored");
    label.is_altered = label.name != sent;
    return label;
}

} // namespace gr::shaping
