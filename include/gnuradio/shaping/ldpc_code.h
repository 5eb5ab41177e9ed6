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
     * \brief The built-in code of that name, such as "dvbs2-3/4", or else the code in that file:
     * an alist or a quasi-cyclic base matrix.
     * \throws std::invalid_argument if there is neither, or the file is damaged
     */
    static sptr make(const std::string& name);

    //! The code in a file, of which the columns \p punctured are not sent either.
    static sptr make(const std::string& path, std::vector<uint32_t> punctured);

    /*!
     * \brief The code of a parity-check matrix.
     * \param columns of the matrix
     * \param checks for each row, the columns that hold a 1, counted from 0
     * \param punctured columns that are not sent
     */
    static sptr make(size_t columns, std::vector<std::vector<uint32_t>> checks,
                     std::vector<uint32_t> punctured = {});

    //! @{
    //! The same, with the column of each \p data bit. Those may be punctured too.
    static sptr make(const std::string& path, std::vector<uint32_t> punctured,
                     const std::vector<uint32_t>& data);
    static sptr make(size_t columns, std::vector<std::vector<uint32_t>> checks,
                     std::vector<uint32_t> punctured, const std::vector<uint32_t>& data);
    //! @}

    //! The names of the built-in codes, but for the families that are too large to list.
    static std::vector<std::string> names();

    const std::string& name() const;

    //! Bits that are sent per codeword.
    size_t n() const;

    //! Data bits per codeword.
    size_t k() const;

    static constexpr uint32_t unsent = UINT32_MAX;

    //! Where a codeword has each data bit, or `unsent`: at the first k() places if the code allows.
    std::vector<uint32_t> data_positions() const;

    //! The size of the circulants that the decoder works on, or 0 if the code has none.
    size_t circulant_size() const;

    //! The parity-check matrix as the text of an alist file.
    std::string alist() const;

    //! Writes the n() bits of the codeword for k() bits of \p data.
    void encode(const uint8_t* data, uint8_t* codeword) const;

    //! Writes only the n() - k() check bits, in the order of the codeword.
    //! \throws std::invalid_argument if the code leaves data bits unsent
    void check_bits(const uint8_t* data, uint8_t* checks) const;

    //! \cond INTERNAL
    explicit ldpc_code(std::shared_ptr<const code_structure> structure);
    static bool is_built_in(const std::string& name);
    static sptr from_alist(const std::string& name, const std::string& text);
    const code_structure& structure() const { return *d_structure; }
    //! \endcond

private:
    std::shared_ptr<const code_structure> d_structure;
};

} // namespace gr::shaping
