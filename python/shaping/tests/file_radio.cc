// SPDX-License-Identifier: GPL-3.0-or-later
// A SoapySDR driver for the tests, on a file of cf32 samples. It is as awkward as radios are: short
// reads and writes, time-outs, an overflow, settings that throw, and a queue that leaves in real
// time.
//
// Arguments:
//   driver=file_radio, path=FILE
//   like=NAME            takes on the habits of that driver; see `models`
//   overflow_at=SAMPLE   drops 50000 received samples there
//   unplugged_at=SAMPLE  takes no samples from there on
// Settings are logged in FILE.log.
#include "paced_queue.h"

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <cmath>
#include <map>
#include <optional>

namespace {

constexpr size_t sample_bytes = 8;

struct model {
    queue_habits queue;
    std::vector<std::string> tx_antennas; // none if it only receives
    std::vector<std::string> rx_antennas;
    SoapySDR::RangeList rates;
    double lowest_hz = 0; // it claims 50 MHz, but ignores a frequency below this one
};

SoapySDR::RangeList whole_megahertz(int highest)
{
    SoapySDR::RangeList rates;
    for (int i = 1; i <= highest; ++i)
        rates.emplace_back(i * 1e6, i * 1e6);
    return rates;
}

const std::map<std::string, model> models = {
    {"", {{8192, 64, 0, true}, {"TX", "RX"}, {"TX", "RX"}, {{1e6, 8e6}}}},
    {"hackrf", {{131072, 15, 4, false}, {"TX/RX"}, {"TX/RX"}, whole_megahertz(20)}},
    {"lime",
     {{1020, 4112, 0, true},
      {"NONE", "BAND1", "BAND2"},
      {"NONE", "LNAH", "LNAL", "LNAW"},
      {{1e5, 61.44e6}}}},
    {"plutosdr", {{4096, 4, 0, true}, {"A"}, {"A_BALANCED"}, {{65105, 61.44e6}}, 325e6}},
    {"rtlsdr", {{}, {}, {"RX"}, {{225001, 3e5}, {900001, 3.2e6}}}},
};

size_t position_of(const SoapySDR::Kwargs& args, const std::string& key)
{
    return args.count(key) != 0 ? std::stoul(args.at(key)) : SIZE_MAX;
}

class file_radio : public SoapySDR::Device
{
public:
    explicit file_radio(const SoapySDR::Kwargs& args)
        : d_model(models.at(args.count("like") != 0 ? args.at("like") : "")),
          d_path(args.at("path")), d_log(d_path + ".log"),
          d_overflow_at(position_of(args, "overflow_at")),
          d_unplugged_at(position_of(args, "unplugged_at"))
    {
    }

    size_t getNumChannels(int direction) const override
    {
        return listAntennas(direction, 0).empty() ? 0 : 1;
    }
    SoapySDR::RangeList getSampleRateRange(int, size_t) const override { return d_model.rates; }
    void setSampleRate(int, size_t, double rate) override
    {
        d_log << "rate " << (d_rate = rate) << '\n' << std::flush;
    }
    double getSampleRate(int, size_t) const override { return d_rate; }
    SoapySDR::RangeList getFrequencyRange(int, size_t) const override { return {{5e7, 2e9}}; }
    void setFrequency(int, size_t, double hz, const SoapySDR::Kwargs&) override
    {
        if (hz >= d_model.lowest_hz)
            d_frequency = hz;
        d_log << "frequency " << std::llround(d_frequency) << '\n' << std::flush;
    }
    double getFrequency(int, size_t) const override { return d_frequency; }
    SoapySDR::Range getGainRange(int, size_t) const override { return {0, 40}; }
    void setGain(int, size_t, double db) override { d_log << "gain " << db << '\n' << std::flush; }
    std::vector<std::string> listAntennas(int direction, size_t) const override
    {
        return direction == SOAPY_SDR_TX ? d_model.tx_antennas : d_model.rx_antennas;
    }
    void setAntenna(int, size_t, const std::string& name) override
    {
        d_log << "antenna " << name << '\n' << std::flush;
    }
    void setDCOffsetMode(int, size_t, bool automatic) override { refuse_if(automatic); }
    void setGainMode(int, size_t, bool automatic) override { refuse_if(automatic); }
    size_t getStreamMTU(SoapySDR::Stream*) const override
    {
        return std::max<size_t>(d_model.queue.buffer_samples, 8192);
    }

    SoapySDR::Stream* setupStream(int direction, const std::string&, const std::vector<size_t>&,
                                  const SoapySDR::Kwargs&) override
    {
        if (direction == SOAPY_SDR_TX)
            d_queue.emplace(d_model.queue, d_rate, d_path);
        else
            d_file.open(d_path, std::ios::binary);
        return reinterpret_cast<SoapySDR::Stream*>(this);
    }

    void closeStream(SoapySDR::Stream*) override { d_queue.reset(); }

    int writeStream(SoapySDR::Stream*, const void* const* buffers, size_t count, int& flags,
                    long long, long timeout_us) override
    {
        const std::chrono::microseconds timeout(timeout_us);
        if (!d_queue || d_position >= d_unplugged_at) {
            std::this_thread::sleep_for(timeout);
            return SOAPY_SDR_TIMEOUT;
        }
        if (++d_calls % 500 == 0)
            return SOAPY_SDR_TIMEOUT;
        const size_t offered = std::min(count, short_count());
        const size_t taken =
            d_queue->write(static_cast<const std::complex<float>*>(buffers[0]), offered,
                           offered == count && (flags & SOAPY_SDR_END_BURST) != 0, timeout);
        d_position += taken;
        return taken > 0 ? static_cast<int>(taken) : SOAPY_SDR_TIMEOUT;
    }

    int readStream(SoapySDR::Stream*, void* const* buffers, size_t count, int&, long long&,
                   long) override
    {
        if (d_position >= d_overflow_at) {
            d_overflow_at = SIZE_MAX;
            d_file.ignore(50000 * sample_bytes);
            return SOAPY_SDR_OVERFLOW;
        }
        if (d_file.eof() && !std::exchange(d_ended, true))
            d_log << "silent" << '\n' << std::flush;
        if (++d_calls % 200 == 0 || d_ended) {
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
            return SOAPY_SDR_TIMEOUT;
        }
        d_file.read(static_cast<char*>(buffers[0]), std::min(count, short_count()) * sample_bytes);
        d_position += d_file.gcount() / sample_bytes;
        return static_cast<int>(d_file.gcount() / sample_bytes);
    }

private:
    static void refuse_if(bool automatic)
    {
        if (automatic)
            throw std::runtime_error("nothing is automatic here");
    }

    size_t short_count() const { return 1 + d_calls * 2654435761U % 8000; }

    model d_model;
    std::string d_path;
    std::ofstream d_log;
    size_t d_overflow_at;
    size_t d_unplugged_at;
    std::ifstream d_file;
    std::optional<paced_queue> d_queue;
    double d_rate = 0;
    double d_frequency = 1e9;
    size_t d_calls = 0;
    size_t d_position = 0;
    bool d_ended = false;
};

const SoapySDR::Registry registry(
    "file_radio", [](const SoapySDR::Kwargs& args) { return SoapySDR::KwargsList{args}; },
    [](const SoapySDR::Kwargs& args) -> SoapySDR::Device* { return new file_radio(args); },
    SOAPY_SDR_ABI_VERSION);

} // namespace
