// SPDX-License-Identifier: GPL-3.0-or-later
// A SoapySDR driver for the tests, on a file of cf32 samples. It is as awkward as radios are: short
// reads and writes, time-outs, an overflow, and settings that throw.
//
// Arguments: driver=file_radio, path=FILE, and overflow_at=SAMPLE to drop 50000 samples there.
// Settings and the ends of bursts are logged in FILE.log.
#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <chrono>
#include <fstream>
#include <thread>
#include <utility>

namespace {

constexpr size_t sample_bytes = 8;

class file_radio : public SoapySDR::Device
{
public:
    explicit file_radio(const SoapySDR::Kwargs& args)
        : d_path(args.at("path")), d_log(d_path + ".log"),
          d_overflow_at(args.count("overflow_at") != 0 ? std::stoull(args.at("overflow_at"))
                                                       : SIZE_MAX)
    {
    }

    size_t getNumChannels(int) const override { return 1; }
    SoapySDR::RangeList getSampleRateRange(int, size_t) const override { return {{1e6, 8e6}}; }
    void setSampleRate(int, size_t, double rate) override
    {
        d_log << "rate " << (d_rate = rate) << std::endl;
    }
    double getSampleRate(int, size_t) const override { return d_rate; }
    SoapySDR::RangeList getFrequencyRange(int, size_t) const override { return {{5e7, 2e9}}; }
    void setFrequency(int, size_t, double hz, const SoapySDR::Kwargs&) override
    {
        d_log << "frequency " << hz << std::endl;
    }
    SoapySDR::Range getGainRange(int, size_t) const override { return {0, 40}; }
    void setGain(int, size_t, double db) override { d_log << "gain " << db << std::endl; }
    std::vector<std::string> listAntennas(int, size_t) const override { return {"TX", "RX"}; }
    void setAntenna(int, size_t, const std::string& name) override
    {
        d_log << "antenna " << name << std::endl;
    }
    void setDCOffsetMode(int, size_t, bool automatic) override { refuse_if(automatic); }
    void setGainMode(int, size_t, bool automatic) override { refuse_if(automatic); }
    size_t getStreamMTU(SoapySDR::Stream*) const override { return 8192; }

    SoapySDR::Stream* setupStream(int direction, const std::string&, const std::vector<size_t>&,
                                  const SoapySDR::Kwargs&) override
    {
        d_file.open(d_path,
                    std::ios::binary | (direction == SOAPY_SDR_TX ? std::ios::out : std::ios::in));
        return reinterpret_cast<SoapySDR::Stream*>(this);
    }

    // Like a radio's, the queue leaves when it is full, or with the end of a burst.
    int writeStream(SoapySDR::Stream*, const void* const* buffers, size_t count, int& flags,
                    long long, long) override
    {
        if (++d_calls % 50 == 0)
            return SOAPY_SDR_TIMEOUT;
        const size_t taken = std::min(count, short_count());
        d_queue.append(static_cast<const char*>(buffers[0]), taken * sample_bytes);
        d_position += taken;
        const bool ends = taken == count && (flags & SOAPY_SDR_END_BURST) != 0;
        if (ends || d_queue.size() > 500000 * sample_bytes)
            d_file << std::exchange(d_queue, {}) << std::flush;
        if (ends)
            d_log << "end " << d_position << std::endl;
        return static_cast<int>(taken);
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
            d_log << "silent" << std::endl;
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

    std::string d_path;
    std::ofstream d_log;
    size_t d_overflow_at;
    std::fstream d_file;
    std::string d_queue;
    double d_rate = 0;
    size_t d_calls = 0;
    size_t d_position = 0;
    bool d_ended = false;
};

const SoapySDR::Registry registry(
    "file_radio", [](const SoapySDR::Kwargs& args) { return SoapySDR::KwargsList{args}; },
    [](const SoapySDR::Kwargs& args) -> SoapySDR::Device* { return new file_radio(args); },
    SOAPY_SDR_ABI_VERSION);

} // namespace
