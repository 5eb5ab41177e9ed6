// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/experiment.h"

#include "coding/qam_mode.h"

#include <boost/random/normal_distribution.hpp>

namespace gr::shaping {
namespace {

class qam_frame : public experiment
{
public:
    qam_frame(const qam_format& format, double snr_db, int max_iterations)
        : d_mode(format.frame_mode()), d_demapper(d_mode.part(), noise_at(snr_db)),
          d_decoder(format.code(), max_iterations), d_message(packed_buffer(d_mode.capacity())),
          d_matched(packed_buffer(format.code()->k())), d_data(format.code()->k()),
          d_decoded(d_data.size()), d_codeword(format.code()->n()), d_values(d_mode.symbols())
    {
    }

    trial run(random_bits& random) override
    {
        random.fill(d_message.data(), bytes_for(d_mode.capacity()));
        d_mode.data_matcher().match(d_message.data(), d_matched.data());
        unpack_bits(d_matched.data(), d_data.size(), d_data.data());
        d_mode.code()->encode(d_data.data(), d_codeword.data());
        d_mode.bit_map().map(d_codeword.data(), d_values.size(), d_values.data());
        boost::random::normal_distribution<float> noise(
            0, static_cast<float>(std::sqrt(d_demapper.noise() / 2)));
        for (sample& value : d_values)
            value += sample{noise(random), noise(random)};

        trial counts;
        decode_result result;
        const float* const llrs = d_mode.bit_map().demap(d_values.data(), 1, d_demapper, d_room);
        timed(counts, [&] { result = d_decoder.decode(llrs, d_decoded.data()); });
        judge(d_data, d_decoded, result, d_mode.capacity(), counts);
        counts.symbols = static_cast<double>(d_values.size());
        return counts;
    }

private:
    qam_mode d_mode;
    ask_demapper d_demapper;
    bp_decoder d_decoder;
    std::vector<uint8_t> d_message;
    std::vector<uint8_t> d_matched;
    std::vector<uint8_t> d_data;
    std::vector<uint8_t> d_decoded;
    std::vector<uint8_t> d_codeword;
    std::vector<sample> d_values;
    std::vector<float> d_room;
};

} // namespace

std::unique_ptr<experiment> qam_experiment(const qam_format::sptr& format, double snr_db,
                                           int max_iterations)
{
    return std::make_unique<qam_frame>(*format, snr_db, max_iterations);
}

} // namespace gr::shaping
