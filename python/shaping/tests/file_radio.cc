// SPDX-License-Identifier: GPL-3.0-or-later
// A SoapySDR driver for the tests, on a file of cf32 samples. It is as awkward as radios are: short
// reads and writes, time-outs, an overflow, settings that throw, and a queue that leaves in real
// time.
//
// Arguments:
//   driver=file_radio, path=FILE
//   like=NAME            takes on the habits of that driver; see `models`
//   overflow_at=SAMPLE   drops 50000 received samples there
//   overflow_every=N     and again after each N samples
//   unplugged_at=SAMPLE  moves no samples from there on, in the way that `fault` names
//   fault=KIND           timeout (the default), error, throw or hang
//   errors=N             the radio recovers after so many faults
//   setup=KIND, close=KIND   throw or hang when the stream is set up, or closed
//   air=FOLDER           sends and receives in real time, with the other radios of that folder
// The settings that reach the hardware are logged in FILE.log. Zeros follow the end of the file.
#include "paced_queue.h"
#include "shared_air.h"

#include <SoapySDR/Device.hpp>
#include <SoapySDR/Registry.hpp>

#include <array>
#include <cmath>
#include <map>
#include <optional>

namespace {

constexpr size_t sample_bytes = 8;

struct gain_stage {
    std::string name;
    SoapySDR::Range range;
    double db = 0; // what the driver believes at first, and has never written to the hardware
};

struct front_end {
    SoapySDR::Range tx_gain{0, 40};
    std::vector<gain_stage> rx_stages; // without any, the receiver's gain is like the sender's
    bool has_agc = false;
    SoapySDR::RangeList bandwidths;
};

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

SoapySDR::RangeList only(const std::vector<double>& megahertz)
{
    SoapySDR::RangeList values;
    for (const double value : megahertz)
        values.emplace_back(std::round(value * 1e6), std::round(value * 1e6));
    return values;
}

const std::map<std::string, front_end> front_ends = {
    {"", {}},
    {"airspy", {{}, {{"LNA", {0, 15}}, {"MIX", {0, 15}}, {"VGA", {0, 15}}}, true, {}}},
    {"bladerf", {{-23.75, 66}, {{"full", {-4, 71}}}, true, {{2e5, 56e6}}}},
    {"hackrf",
     {{0, 61},
      {{"LNA", {0, 40}, 16}, {"AMP", {0, 14}}, {"VGA", {0, 62}, 16}},
      false,
      only({1.75, 2.5, 3.5, 5, 5.5, 6, 7, 8, 9, 10, 12, 14, 15, 20, 24, 28})}},
    {"lime", {{-12, 64}, {}, false, {{5e6, 40e6}, {50e6, 130e6}}}},
    {"plutosdr", {{0, 89}, {{"PGA", {0, 73}}}, true, only({0.2, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10})}},
    {"rtlsdr", {{}, {{"TUNER", {0, 49.6}}}, true, {{0, 8e6}}}},
    {"sdrplay",
     {{},
      {{"IFGR", {20, 59}, 50}, {"RFGR", {0, 9}}},
      true,
      only({0.2, 0.3, 0.6, 1.536, 5, 6, 7, 8})}},
};

const std::map<std::string, model> models = {
    {"", {{8192, 64, 0, true}, {"TX", "RX"}, {"TX", "RX"}, {{1e6, 8e6}}}},
    {"airspy", {{}, {}, {"RX"}, only({2.5, 10})}},
    {"bladerf", {{4096, 32, 0, true}, {"TX"}, {"RX"}, {{520834, 61.44e6}}}},
    {"hackrf", {{131072, 15, 4, false}, {"TX/RX"}, {"TX/RX"}, whole_megahertz(20)}},
    {"lime",
     {{1020, 4112, 0, true},
      {"NONE", "BAND1", "BAND2"},
      {"NONE", "LNAH", "LNAL", "LNAW"},
      {{1e5, 61.44e6}}}},
    {"plutosdr", {{4096, 4, 0, true}, {"A"}, {"A_BALANCED"}, {{65105, 61.44e6}}, 325e6}},
    {"rtlsdr", {{}, {}, {"RX"}, {{225001, 3e5}, {900001, 3.2e6}}}},
    {"sdrplay", {{}, {}, {"RX"}, {{1e6, 1e6}, {2e6, 10.66e6}}}},
};

std::string text_of(const SoapySDR::Kwargs& args, const std::string& key)
{
    return args.count(key) != 0 ? args.at(key) : "";
}

void throw_or_hang(const std::string& kind)
{
    if (kind == "throw")
        throw std::runtime_error("Unable to create buffer!\n"); // as a busy Pluto does
    if (kind == "hang")
        std::this_thread::sleep_for(std::chrono::hours(1));
}

size_t position_of(const SoapySDR::Kwargs& args, const std::string& key)
{
    return args.count(key) != 0 ? std::stoul(args.at(key)) : SIZE_MAX;
}

class file_radio : public SoapySDR::Device
{
public:
    explicit file_radio(const SoapySDR::Kwargs& args)
        : d_args(args), d_model(models.at(text_of(args, "like"))),
          d_front_end(front_ends.at(text_of(args, "like"))), d_path(args.at("path")),
          d_log(d_path + ".log"), d_overflow_at(position_of(args, "overflow_at")),
          d_unplugged_at(position_of(args, "unplugged_at"))
    {
    }

    size_t getNumChannels(int direction) const override
    {
        return listAntennas(direction, 0).empty() ? 0 : 1;
    }
    bool getFullDuplex(int, size_t) const override { return text_of(d_args, "like") != "hackrf"; }
    SoapySDR::RangeList getSampleRateRange(int, size_t) const override { return d_model.rates; }
    void setSampleRate(int, size_t, double rate) override
    {
        d_log << "rate " << (d_rate = rate) << '\n' << std::flush;
    }
    double getSampleRate(int, size_t) const override { return d_rate; }
    SoapySDR::RangeList getFrequencyRange(int, size_t) const override { return {{5e7, 2e9}}; }
    void setFrequency(int direction, size_t, double hz, const SoapySDR::Kwargs&) override
    {
        if (hz >= d_model.lowest_hz)
            d_frequency.at(direction) = hz;
        d_log << "frequency " << std::llround(d_frequency.at(direction)) << '\n' << std::flush;
    }
    double getFrequency(int direction, size_t) const override { return d_frequency.at(direction); }
    SoapySDR::RangeList getBandwidthRange(int, size_t) const override
    {
        return d_front_end.bandwidths;
    }
    void setBandwidth(int, size_t, double hz) override
    {
        d_log << "bandwidth " << std::llround(hz) << '\n' << std::flush;
    }

    // SoapySDR itself spreads a gain over the stages.
    std::vector<std::string> listGains(int direction, size_t) const override
    {
        std::vector<std::string> names;
        if (direction == SOAPY_SDR_RX)
            for (const gain_stage& stage : d_front_end.rx_stages)
                names.push_back(stage.name);
        return names;
    }
    SoapySDR::Range getGainRange(int direction, size_t) const override
    {
        return listGains(direction, 0).empty() ? d_front_end.tx_gain
                                               : Device::getGainRange(direction, 0);
    }
    SoapySDR::Range getGainRange(int, size_t, const std::string& name) const override
    {
        return d_front_end.rx_stages.at(stage_of(name)).range;
    }
    double getGain(int, size_t, const std::string& name) const override
    {
        return d_front_end.rx_stages.at(stage_of(name)).db;
    }
    void setGain(int direction, size_t, double db) override
    {
        if (!listGains(direction, 0).empty())
            Device::setGain(direction, 0, db);
        else if (std::round(db) < d_front_end.tx_gain.minimum()) // SoapyBladeRF rounds
            throw std::runtime_error("setGain() out of range");
        else
            d_log << "gain " << db << '\n' << std::flush;
    }
    void setGain(int, size_t, const std::string& name, double db) override
    {
        d_front_end.rx_stages.at(stage_of(name)).db = db;
        d_log << "gain " << name << ' ' << db << '\n' << std::flush;
    }
    bool hasGainMode(int direction, size_t) const override
    {
        return direction == SOAPY_SDR_RX && d_front_end.has_agc;
    }
    void setGainMode(int, size_t, bool automatic) override
    {
        refuse_if(automatic && !d_front_end.has_agc);
        d_log << "agc " << (automatic ? "on" : "off") << '\n' << std::flush;
    }

    std::vector<std::string> listAntennas(int direction, size_t) const override
    {
        return direction == SOAPY_SDR_TX ? d_model.tx_antennas : d_model.rx_antennas;
    }
    void setAntenna(int, size_t, const std::string& name) override
    {
        d_log << "antenna " << name << '\n' << std::flush;
    }
    void setDCOffsetMode(int, size_t, bool automatic) override { refuse_if(automatic); }
    size_t getStreamMTU(SoapySDR::Stream*) const override
    {
        return std::max<size_t>(d_model.queue.buffer_samples, 8192);
    }

    SoapySDR::Stream* setupStream(int direction, const std::string&, const std::vector<size_t>&,
                                  const SoapySDR::Kwargs&) override
    {
        throw_or_hang(text_of(d_args, "setup"));
        if (d_args.count("air") != 0)
            d_air.at(direction).emplace(d_args.at("air") + "/" +
                                            std::to_string(std::llround(d_frequency.at(direction))),
                                        d_rate);
        else if (direction == SOAPY_SDR_TX)
            d_queue.emplace(d_model.queue, d_rate, d_path);
        else if (!d_file.is_open())
            d_file.open(d_path, std::ios::binary);
        return reinterpret_cast<SoapySDR::Stream*>(this);
    }

    void closeStream(SoapySDR::Stream*) override
    {
        d_queue.reset();
        throw_or_hang(text_of(d_args, "close"));
    }

    int writeStream(SoapySDR::Stream*, const void* const* buffers, size_t count, int& flags,
                    long long, long timeout_us) override
    {
        const std::chrono::microseconds timeout(timeout_us);
        if (auto& air = d_air[SOAPY_SDR_TX])
            return moved(air->write(d_model.queue,
                                    static_cast<const std::complex<float>*>(buffers[0]), count,
                                    timeout));
        if (!d_queue || d_position >= d_unplugged_at)
            return fault(timeout);
        if (++d_calls % 500 == 0)
            return SOAPY_SDR_TIMEOUT;
        const size_t offered = std::min(count, short_count());
        const size_t taken =
            d_queue->write(static_cast<const std::complex<float>*>(buffers[0]), offered,
                           offered == count && (flags & SOAPY_SDR_END_BURST) != 0, timeout);
        d_position += taken;
        return moved(taken);
    }

    int readStream(SoapySDR::Stream*, void* const* buffers, size_t count, int&, long long&,
                   long timeout_us) override
    {
        if (auto& air = d_air[SOAPY_SDR_RX]; air && air->overflows(16 * getStreamMTU(nullptr)))
            return SOAPY_SDR_OVERFLOW;
        if (auto& air = d_air[SOAPY_SDR_RX])
            return moved(air->read(getStreamMTU(nullptr),
                                   static_cast<std::complex<float>*>(buffers[0]), count,
                                   std::chrono::microseconds(timeout_us)));
        if (d_position >= d_unplugged_at)
            return fault(std::chrono::microseconds(timeout_us));
        if (d_position >= d_overflow_at) {
            const size_t every = position_of(d_args, "overflow_every");
            d_overflow_at = every == SIZE_MAX ? every : d_position + every;
            d_file.ignore(50000 * sample_bytes);
            return SOAPY_SDR_OVERFLOW;
        }
        if (d_file.eof() && !std::exchange(d_ended, true))
            d_log << "silent" << '\n' << std::flush;
        if (d_ended) { // slowly, to spare the machine
            std::this_thread::sleep_for(std::chrono::milliseconds(5));
            count = std::min<size_t>(count, 512);
            std::fill_n(static_cast<std::complex<float>*>(buffers[0]), count, 0);
            return static_cast<int>(count);
        }
        if (++d_calls % 200 == 0) {
            std::this_thread::sleep_for(std::chrono::milliseconds(1));
            return SOAPY_SDR_TIMEOUT;
        }
        d_file.read(static_cast<char*>(buffers[0]), std::min(count, short_count()) * sample_bytes);
        d_position += d_file.gcount() / sample_bytes;
        return static_cast<int>(d_file.gcount() / sample_bytes);
    }

private:
    static int moved(size_t count)
    {
        return count > 0 ? static_cast<int>(count) : SOAPY_SDR_TIMEOUT;
    }

    static void refuse_if(bool automatic)
    {
        if (automatic)
            throw std::runtime_error("nothing is automatic here");
    }

    int fault(std::chrono::microseconds timeout)
    {
        if (++d_faults == position_of(d_args, "errors"))
            d_unplugged_at = SIZE_MAX;
        const std::string kind = text_of(d_args, "fault");
        throw_or_hang(kind);
        if (kind == "error")
            return SOAPY_SDR_STREAM_ERROR;
        std::this_thread::sleep_for(timeout);
        return SOAPY_SDR_TIMEOUT;
    }

    size_t stage_of(const std::string& name) const
    {
        const auto names = listGains(SOAPY_SDR_RX, 0);
        return std::find(names.begin(), names.end(), name) - names.begin();
    }

    size_t short_count() const { return 1 + d_calls * 2654435761U % 8000; }

    SoapySDR::Kwargs d_args;
    model d_model;
    front_end d_front_end;
    std::string d_path;
    std::ofstream d_log;
    size_t d_overflow_at;
    size_t d_unplugged_at;
    std::ifstream d_file;
    std::optional<paced_queue> d_queue;
    double d_rate = 0;
    std::array<double, 2> d_frequency{1e9, 1e9};    // by direction
    std::array<std::optional<shared_air>, 2> d_air; // likewise
    size_t d_calls = 0;
    size_t d_faults = 0;
    size_t d_position = 0;
    bool d_ended = false;
};

const SoapySDR::Registry registry(
    "file_radio", [](const SoapySDR::Kwargs& args) { return SoapySDR::KwargsList{args}; },
    [](const SoapySDR::Kwargs& args) -> SoapySDR::Device* { return new file_radio(args); },
    SOAPY_SDR_ABI_VERSION);

} // namespace
