// SPDX-License-Identifier: GPL-3.0-or-later
#include "sim/experiment.h"

#include "coding/matched_decoder.h"
#include "common/bits.h"
#include "ldpc/code_structure.h"
#include "matching/block_matcher.h"

namespace gr::shaping {
namespace {

class single_block : public experiment
{
public:
    single_block(const ldpc_code::sptr& code, const matcher& matcher, bool known_checks,
                 channel_model::sptr channel, int max_iterations)
        : d_channel(std::move(channel)), d_decoder(code, matcher, max_iterations),
          d_matcher(matcher.for_code_block(code->k())), d_known_checks(known_checks),
          d_message(packed_buffer(d_matcher->max_bits())), d_matched(packed_buffer(code->k()))
    {
        if (known_checks)
            code->structure().require_separable("the matched scheme");
    }

    size_t batch_size() const override { return d_decoder.batch_size(); }

    trial run(random_bits& random) override
    {
        trial counts;
        run_batch(&random, 1, &counts);
        return counts;
    }

    void run_batch(random_bits* randoms, size_t count, trial* trials) override
    {
        d_frames.resize(std::max(d_frames.size(), count));
        std::vector<bp_decoder::job> jobs(count);
        for (size_t i = 0; i < count; ++i)
            jobs[i] = make(d_frames[i], *d_channel, randoms[i], trials[i]);
        trial all;
        timed(all, [&] { d_decoder.decode(jobs.data(), count); });
        const size_t charged = d_known_checks ? d_decoder.code().n() - d_decoder.code().k() : 0;
        for (size_t i = 0; i < count; ++i) {
            const frame& sent = d_frames[i];
            judge(sent.data, sent.decoded, jobs[i].result, std::max(sent.held, charged) - charged,
                  trials[i]);
            trials[i].decoder_seconds = all.decoder_seconds / static_cast<double>(count);
        }
    }

private:
    struct frame {
        size_t held = 0; // bits of the message
        std::vector<uint8_t> data;
        std::vector<uint8_t> encoded;
        std::vector<float> llrs;
        std::vector<uint8_t> decoded;
    };

    bp_decoder::job make(frame& next, const channel_model& channel, random_bits& random,
                         trial& counts)
    {
        const ldpc_code& code = d_decoder.code();
        next.data.resize(code.k());
        next.decoded.resize(code.k());
        next.encoded.resize(code.n());
        random.fill(d_message.data(), bytes_for(d_matcher->max_bits()));
        next.held = d_matcher->match(d_message.data(), d_matched.data());
        unpack_bits(d_matched.data(), code.k(), next.data.data());
        if (d_known_checks) {
            code.check_bits(next.data.data(), next.encoded.data());
            send(next.data.data(), code.k(), channel, random, next.llrs, counts);
        } else {
            code.encode(next.data.data(), next.encoded.data());
            send(next.encoded.data(), code.n(), channel, random, next.llrs, counts);
        }
        return {next.llrs.data(), d_known_checks ? next.encoded.data() : nullptr,
                next.decoded.data()};
    }

    channel_model::sptr d_channel;
    matched_decoder d_decoder;
    std::unique_ptr<const block_matcher> d_matcher;
    bool d_known_checks;
    std::vector<uint8_t> d_message;
    std::vector<uint8_t> d_matched;
    std::vector<frame> d_frames;
};

} // namespace

std::unique_ptr<experiment> block_experiment(const ldpc_code::sptr& code, const matcher& matcher,
                                             bool known_checks, const channel_model::sptr& channel,
                                             int max_iterations)
{
    return std::make_unique<single_block>(code, matcher, known_checks, channel, max_iterations);
}

} // namespace gr::shaping
