// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/nr_pdu_blocks.h>

#include "blocks/messages.h"
#include "common/bits.h"
#include "common/require.h"

#include <gnuradio/io_signature.h>

#include <algorithm>
#include <atomic>
#include <list>
#include <optional>
#include <utility>

namespace gr::shaping {
namespace {

pmt::pmt_t entry(const pmt::pmt_t& metadata, const char* key)
{
    return pmt::dict_ref(metadata, pmt::intern(key), pmt::PMT_NIL);
}

std::optional<uint64_t> number_in(const pmt::pmt_t& metadata, const char* key, uint64_t most)
{
    const pmt::pmt_t value = entry(metadata, key);
    if (pmt::is_null(value))
        return std::nullopt;
    require(pmt::is_uint64(value) || (pmt::is_integer(value) && pmt::to_long(value) >= 0), key,
            " must be a whole number from 0");
    const uint64_t number = pmt::to_uint64(value);
    require(number <= most, key, " is ", number, "; it must be at most ", most);
    return number;
}

// The ports, and what happens to a message that cannot be used.
template <class Interface>
class pdu_block : public Interface
{
public:
    uint64_t pdus_dropped() const override { return d_dropped; }

protected:
    explicit pdu_block(const nr_transport_block::sptr& block) : d_block(not_null(block, "block"))
    {
        require(block->size() % 8 == 0, "the transport block has a size of ", block->size(),
                " bits; PDUs carry whole bytes, so make it a multiple of 8");
        this->message_port_register_in(d_pdu_port);
        this->message_port_register_out(d_pdu_port);
        this->set_msg_handler(d_pdu_port, [this](const pmt::pmt_t& pdu) { accept(pdu); });
    }

    // Throws std::invalid_argument before it has changed anything.
    virtual void handle(const pmt::pmt_t& metadata, const pmt::pmt_t& vector) = 0;

    void publish(const pmt::pmt_t& metadata, const std::vector<uint8_t>& bytes)
    {
        this->message_port_pub(d_pdu_port,
                               pmt::cons(metadata, pmt::init_u8vector(bytes.size(), bytes)));
    }

    const nr_transport_block::sptr d_block;

private:
    void accept(const pmt::pmt_t& pdu)
    {
        try {
            require(pmt::is_pair(pdu) && pmt::is_dict(pmt::car(pdu)),
                    "it is no PDU, which is a pair of a dict and a vector");
            handle(pmt::car(pdu), pmt::cdr(pdu));
        } catch (const std::logic_error& error) { // PMT's own errors are among them
            if (const uint64_t count = ++d_dropped; is_worth_a_line(count))
                this->d_logger->warn("dropped a message ({} so far): {}", count, error.what());
        }
    }

    const pmt::pmt_t d_pdu_port = pmt::intern("pdus");
    std::atomic<uint64_t> d_dropped = 0;
};

class encoder_block : public pdu_block<nr_encoder_pdu>
{
public:
    encoder_block(const nr_transport_block::sptr& block, size_t length, const std::vector<int>& rvs)
        : gr::block("nr_encoder_pdu", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          pdu_block(block), d_length(length != 0 ? length : block->nominal_length()), d_rvs(rvs)
    {
        require(!rvs.empty() && rvs.size() <= 32, "rvs has ", rvs.size(),
                " redundancy versions; give 1 to 32, such as [0] or [0, 2, 3, 1]");
        for (const int rv : rvs)
            block->check_transmission(d_length, rv);
    }

private:
    void handle(const pmt::pmt_t& given, const pmt::pmt_t& vector) override
    {
        const size_t size = d_block->size();
        require(pmt::is_u8vector(vector), "its payload must be bytes");
        size_t count = 0;
        const uint8_t* const bytes = pmt::u8vector_elements(vector, count);
        require(count == size / 8, "it has ", count, " bytes; the transport block takes ",
                size / 8);
        const size_t length =
            number_in(given, "length", nr_transport_block::max_length).value_or(d_length);
        const auto only_rv = number_in(given, "rv", 3);
        const std::vector<int> rvs = only_rv ? std::vector{static_cast<int>(*only_rv)} : d_rvs;

        pmt::pmt_t metadata = given;
        if (!number_in(given, "transport_block", UINT64_MAX)) {
            // Shared by all encoders, so that several can feed one decoder.
            static std::atomic<uint64_t> next_number = 0;
            metadata = make_dict(
                {{"transport_block", pmt::from_uint64(next_number++)}, {"new_data", pmt::PMT_T}},
                metadata);
        }
        std::vector<uint8_t> data(size), sent(length);
        unpack_bits(bytes, size, data.data());
        for (const int rv : rvs) {
            d_block->encode(data.data(), sent.data(), length, rv);
            publish(make_dict({{"rv", pmt::from_long(rv)}}, metadata), sent);
            metadata = make_dict({{"new_data", pmt::PMT_F}}, metadata);
        }
    }

    size_t d_length;
    std::vector<int> d_rvs;
};

std::vector<float> soft_bits_of(const pmt::pmt_t& vector)
{
    if (pmt::is_f32vector(vector))
        return pmt::f32vector_elements(vector);
    require(pmt::is_u8vector(vector), "it must hold floats, or bytes of 0 and 1");
    std::vector<float> llrs;
    for (const uint8_t bit : pmt::u8vector_elements(vector)) {
        if (bit > 1)
            refuse("it has a byte of ", int{bit}, "; give floats, or bytes of 0 and 1");
        llrs.push_back(bit != 0 ? 1 : -1);
    }
    return llrs;
}

// The standard's new data indicator toggles, so a number here would be ambiguous.
bool is_new_data(const pmt::pmt_t& metadata)
{
    const pmt::pmt_t value = entry(metadata, "new_data");
    require(pmt::is_null(value) || pmt::is_bool(value), "new_data must be true or false");
    return pmt::eq(value, pmt::PMT_T);
}

class decoder_block : public pdu_block<nr_decoder_pdu>
{
public:
    decoder_block(const nr_transport_block::sptr& block, int max_iterations)
        : gr::block("nr_decoder_pdu", io_signature::make(0, 0, 0), io_signature::make(0, 0, 0)),
          pdu_block(block), d_max_iterations(max_iterations), d_unnumbered(block, max_iterations)
    {
        message_port_register_out(d_stats_port);
    }

    bool stop() override
    {
        if (const auto open = std::count_if(d_processes.begin(), d_processes.end(),
                                            [](const process& each) { return each.is_open(); });
            open > 0)
            d_logger->warn("{} transport blocks have not decoded so far: {}", open, remedy);
        return true;
    }

private:
    static constexpr const char* remedy =
        "their transmissions were too short or too noisy, or the encoder has another definition. "
        "Send more redundancy versions, or lower the rate";

    struct process {
        process(const nr_transport_block::sptr& block, int max_iterations)
            : decoder(block, max_iterations)
        {
        }

        void restart()
        {
            decoder.reset();
            transmissions = 0;
            delivered = false;
        }

        bool is_open() const { return transmissions > 0 && !delivered; }

        nr_decoder decoder;
        uint64_t number = 0;
        long transmissions = 0;
        bool delivered = false;
    };

    void handle(const pmt::pmt_t& metadata, const pmt::pmt_t& vector) override
    {
        const std::vector<float> llrs = soft_bits_of(vector);
        const auto rv = static_cast<int>(number_in(metadata, "rv", 3).value_or(0));
        const auto number = number_in(metadata, "transport_block", UINT64_MAX);
        const bool is_new = is_new_data(metadata);
        d_block->check_transmission(llrs.size(), rv);

        process& own = number ? process_for(*number) : d_unnumbered;
        if (is_new)
            give_up(own);
        std::vector<uint8_t> data(d_block->size());
        nr_result result = own.decoder.decode(llrs.data(), llrs.size(), data.data(), rv);
        if (result.other_block) {
            give_up(own);
            result = own.decoder.decode(llrs.data(), llrs.size(), data.data(), rv);
        }
        ++own.transmissions;
        if (result.success && !std::exchange(own.delivered, true)) {
            std::vector<uint8_t> bytes(data.size() / 8);
            pack_bits(data.data(), data.size(), bytes.data());
            publish(metadata, bytes);
        }
        message_port_pub(d_stats_port,
                         make_dict({{"success", pmt::from_bool(result.success)},
                                    {"transmissions", pmt::from_long(own.transmissions)},
                                    {"code_blocks_missing", pmt::from_long(result.missing.size())},
                                    {"iterations", pmt::from_long(result.iterations)}},
                                   metadata));
        if (!number) // nothing will be combined with it
            give_up(own);
    }

    void give_up(process& old)
    {
        if (old.is_open() && is_worth_a_line(++d_lost))
            d_logger->warn("{} transport blocks are lost so far: {}", d_lost, remedy);
        old.restart();
    }

    process& process_for(uint64_t number)
    {
        auto found = std::find_if(d_processes.begin(), d_processes.end(),
                                  [&](const process& each) { return each.number == number; });
        if (found == d_processes.end()) {
            if (d_processes.size() < max_transport_blocks)
                d_processes.emplace_back(d_block, d_max_iterations);
            found = std::prev(d_processes.end());
            give_up(*found);
            found->number = number;
        }
        d_processes.splice(d_processes.begin(), d_processes, found);
        return *found;
    }

    const pmt::pmt_t d_stats_port = pmt::intern("stats");
    int d_max_iterations;
    uint64_t d_lost = 0;
    process d_unnumbered;
    std::list<process> d_processes; // the one heard last comes first
};

} // namespace

nr_encoder_pdu::sptr nr_encoder_pdu::make(const nr_transport_block::sptr& block, size_t length,
                                          const std::vector<int>& rvs)
{
    return gnuradio::make_block_sptr<encoder_block>(block, length, rvs);
}

nr_decoder_pdu::sptr nr_decoder_pdu::make(const nr_transport_block::sptr& block, int max_iterations)
{
    return gnuradio::make_block_sptr<decoder_block>(block, max_iterations);
}

} // namespace gr::shaping
