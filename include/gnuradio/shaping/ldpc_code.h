// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/api.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace gr::shaping {

struct code_structure;

/*!
 * \brief A systematic LDPC code and its encoder.
 *
 * Immutable: any number of blocks and threads may share one. Bits are one per byte.
 */
class SHAPING_API ldpc_code
{
public:
    using sptr = std::shared_ptr<ldpc_code>;

    /*!
     * \brief The built-in code of that name, such as "dvbs2-3/4".
     * \throws std::invalid_argument if there is none
     */
    static sptr make(const std::string& name);

    //! The names of all built-in codes.
    static std::vector<std::string> names();

    const std::string& name() const;

    //! Bits that are sent per codeword.
    size_t n() const;

    //! Data bits per codeword.
    size_t k() const;

    //! Writes the n() bits of the codeword for k() bits of \p data.
    void encode(const uint8_t* data, uint8_t* codeword) const;

    //! Writes only the n() - k() check bits, in the order of the codeword.
    void check_bits(const uint8_t* data, uint8_t* checks) const;

    //! \cond INTERNAL
    explicit ldpc_code(std::shared_ptr<const code_structure> structure);
    const code_structure& structure() const { return *d_structure; }
    //! \endcond

private:
    std::shared_ptr<const code_structure> d_structure;
};

} // namespace gr::shaping
