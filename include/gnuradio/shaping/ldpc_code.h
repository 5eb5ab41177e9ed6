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
 * It is immutable, so any number of GNU Radio blocks and threads may share one. Bits are stored one
 * per byte.
 */
class SHAPING_API ldpc_code
{
public:
    //! A shared pointer to a code.
    using sptr = std::shared_ptr<ldpc_code>;

    /*!
     * \brief Returns a built-in code, or reads a code from a file.
     * \param name the name of a built-in code, such as "dvbs2-3/4", or the path of a file with an
     *        alist or a quasi-cyclic base matrix
     * \throws std::invalid_argument if there is no such code or file, or if the file is damaged
     */
    static sptr make(const std::string& name);

    /*!
     * \brief Reads a code from a file, and punctures it.
     * \param path an alist file, or a file with a quasi-cyclic base matrix
     * \param punctured the columns that are not sent, counted from 0. They add to those that the
     *        file names.
     */
    static sptr make(const std::string& path, std::vector<uint32_t> punctured);

    /*!
     * \brief Makes the code of a parity-check matrix.
     * \param columns the number of columns in the matrix
     * \param checks for each row, the columns that hold a 1, counted from 0
     * \param punctured the columns that are not sent, counted from 0
     */
    static sptr make(size_t columns, std::vector<std::vector<uint32_t>> checks,
                     std::vector<uint32_t> punctured = {});

    /*!
     * \brief Reads a code from a file, and puts the data into the given columns.
     * \param path an alist file, or a file with a quasi-cyclic base matrix
     * \param punctured the columns that are not sent, counted from 0
     * \param data the column of each data bit. These columns may be punctured too.
     */
    static sptr make(const std::string& path, std::vector<uint32_t> punctured,
                     const std::vector<uint32_t>& data);

    /*!
     * \brief Makes the code of a parity-check matrix, with the data in the given columns.
     * \param columns the number of columns in the matrix
     * \param checks for each row, the columns that hold a 1, counted from 0
     * \param punctured the columns that are not sent, counted from 0
     * \param data the column of each data bit. These columns may be punctured too.
     */
    static sptr make(size_t columns, std::vector<std::vector<uint32_t>> checks,
                     std::vector<uint32_t> punctured, const std::vector<uint32_t>& data);

    //! The names of the built-in codes. Families that are too large to list are left out.
    static std::vector<std::string> names();

    //! The name of the code, or the path of its file.
    const std::string& name() const;

    //! The number of bits that are sent per codeword.
    size_t n() const;

    //! The number of data bits per codeword.
    size_t k() const;

    //! Stands in data_positions() for a data bit that is not sent.
    static constexpr uint32_t unsent = UINT32_MAX;

    /*!
     * \brief The position of each data bit in the codeword, or #unsent.
     *
     * The data bits take the first k() positions if the code allows it.
     */
    std::vector<uint32_t> data_positions() const;

    //! The size of the circulants that the decoder works on, or 0 if the code has none.
    size_t circulant_size() const;

    //! The parity-check matrix as the text of an alist file.
    std::string alist() const;

    /*!
     * \brief Encodes one codeword.
     * \param data the k() data bits
     * \param codeword receives the n() bits of the codeword
     */
    void encode(const uint8_t* data, uint8_t* codeword) const;

    /*!
     * \brief Computes only the check bits of one codeword.
     * \param data the k() data bits
     * \param checks receives the n() - k() check bits, in the order that the codeword has them
     * \throws std::invalid_argument if the code leaves data bits unsent
     */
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
