// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/bp_decoder.h>

namespace gr::shaping {

struct nr_layout;

/*!
 * \brief The coding of a 5G transport block by 3GPP TS 38.212, and its encoder.
 *
 * It covers the CRCs, segmentation, LDPC encoding, rate matching, bit interleaving and
 * concatenation, but not scrambling. Immutable: any number of blocks and threads may share one.
 * Bits are one per byte.
 */
class SHAPING_API nr_transport_block
{
public:
    //! A shared pointer to a definition.
    using sptr = std::shared_ptr<nr_transport_block>;

    //! The largest payload, in bits.
    static constexpr size_t max_size = size_t{1} << 21;

    //! The longest transmission, in bits.
    static constexpr size_t max_length = size_t{1} << 25;

    /*!
     * \brief Defines a transport block.
     * \param size payload bits, without a CRC
     * \param rate the target code rate, between 0 and 1; with \p size it chooses the base graph
     * \param bits_per_symbol of the modulation: 1, 2, 4, 6, 8 or 10
     * \param layers that the transport block is mapped to, 1 to 4
     * \param buffer_bits the limit on each code block's circular buffer, N_ref; 0 for none
     * \throws std::invalid_argument if the standard cannot make it, with the reason
     */
    static sptr make(size_t size, double rate, int bits_per_symbol, int layers = 1,
                     size_t buffer_bits = 0);

    //! The number of payload bits.
    size_t size() const;

    //! The target code rate.
    double rate() const;

    //! The number of bits per symbol of the modulation.
    int bits_per_symbol() const;

    //! The number of layers.
    int layers() const;

    //! The limit on each code block's circular buffer in bits, or 0 if there is none.
    size_t buffer_bits() const;

    //! The LDPC base graph, 1 or 2.
    int base_graph() const;

    //! The lifting size Z, which is the size of the circulants.
    size_t lifting_size() const;

    //! The number of code blocks.
    size_t code_blocks() const;

    /*!
     * \brief The usual length of a transmission: size() / rate(), rounded up to whole symbols on
     * all layers.
     */
    size_t nominal_length() const;

    /*!
     * \brief Checks the arguments of a transmission, as encoder and decoder do.
     * \param length bits that are sent: a multiple of bits_per_symbol() times layers()
     * \param rv the redundancy version, 0 to 3
     * \throws std::invalid_argument if there is no such transmission, with the reason
     */
    void check_transmission(size_t length, int rv) const;

    /*!
     * \brief Makes one transmission.
     * \param data size() bits of payload
     * \param sent takes \p length bits
     * \param length bits that are sent, G in the standard
     * \param rv the redundancy version, 0 to 3
     * \throws std::invalid_argument as check_transmission() does
     */
    void encode(const uint8_t* data, uint8_t* sent, size_t length, int rv = 0) const;

    //! \cond INTERNAL
    explicit nr_transport_block(std::shared_ptr<const nr_layout> layout);
    const nr_layout& layout() const { return *d_layout; }
    //! \endcond

private:
    std::shared_ptr<const nr_layout> d_layout;
    ldpc_code::sptr d_code;
};

//! What is known of a transport block after a transmission.
struct nr_result {
    //! Whether every code block is a codeword and all CRCs hold.
    bool success = false;
    //! The code blocks that have not been decoded yet, counted from 0.
    std::vector<size_t> missing;
    //! The total number of iterations on the code blocks that this call decoded.
    int iterations = 0;
    //! Whether these soft bits hold another payload than the one decoded since the last reset.
    bool other_block = false;
};

/*!
 * \brief Decodes one transport block from one or more transmissions.
 *
 * Soft bits are ln P(1)/P(0), or one multiple of that for all transmissions. An infinite one is a
 * known bit and NaN is no information. A transmission of only 0 and 1 is hard decisions. An
 * instance holds the soft bits, so each thread and each HARQ process needs its own.
 */
class SHAPING_API nr_decoder
{
public:
    /*!
     * \brief A decoder that has received nothing.
     * \param block the definition of the transport block
     * \param max_iterations the limit for each pass over a code block
     */
    explicit nr_decoder(nr_transport_block::sptr block,
                        int max_iterations = bp_decoder::default_iterations);

    //! Frees the soft bits.
    ~nr_decoder();

    //! The definition of the transport block.
    const nr_transport_block::sptr& block() const;

    /*!
     * \brief Adds a transmission to those since reset(), and decodes the missing code blocks.
     * \param llrs the soft bits of the transmission, positive for 1
     * \param length their number, which may differ between transmissions
     * \param data takes the size() bits of payload, which are a best guess without success
     * \param rv the redundancy version, 0 to 3
     * \throws std::invalid_argument as check_transmission() does; nothing is added then
     */
    nr_result decode(const float* llrs, size_t length, uint8_t* data, int rv = 0);

    //! Forgets all transmissions. Call it before each new transport block.
    void reset();

private:
    class impl;
    std::unique_ptr<impl> d_impl;
};

} // namespace gr::shaping
