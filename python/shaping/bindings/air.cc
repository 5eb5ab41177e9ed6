// SPDX-License-Identifier: GPL-3.0-or-later
#include "arguments.h"
#include "pickling.h"

#include <gnuradio/shaping/air_channel_cc.h>

#include "sim/air_channel.h"

namespace gr::shaping {
namespace {

// Calls visit(name, member, doc).
template <class Visit>
void for_each_setting(const Visit& visit)
{
    using model = air_model;
    visit("sample_rate", &model::sample_rate, "The sample rate in Hz.");
    visit("samples_per_chip", &model::samples_per_chip,
          "The samples per chip, from 2 to 128. With QAM, a chip is a symbol.");
    visit("leak_db", &model::leak_db, "The level of the sender's carrier leak, in dB.");
    visit("doppler_hz", &model::doppler_hz,
          "The largest Doppler shift of Rayleigh fading, in Hz. With 0, nothing fades.");
    visit("k_factor", &model::k_factor,
          "The direct power over the scattered power. Above 0, the fading is Rician.");
    visit("echo_db", &model::echo_db,
          "The level of an echo, in dB above the first path. Both together have power 1.");
    visit("echo_delay_chips", &model::echo_delay_chips, "The delay of the echo, in chips.");
    visit("echo_doppler_hz", &model::echo_doppler_hz,
          "How fast the echo's phase turns, or how fast the echo fades, in Hz.");
    visit("echo_fades", &model::echo_fades, "Whether the echo has Rayleigh fading.");
    visit("clock_offset_ppm", &model::clock_offset_ppm,
          "How much faster the sender's sample clock runs, in parts per million.");
    visit("frequency_offset_hz", &model::frequency_offset_hz,
          "The offset of the carrier frequency, in Hz.");
    visit("snr_db", &model::snr_db,
          "The mean SNR per chip, in dB. The noise stays the same while the signal fades.");
    visit("pulse_db", &model::pulse_db, "The level of pulsed noise during a pulse, in dB.");
    visit("pulse_length_s", &model::pulse_length_s, "The length of a noise pulse, in seconds.");
    visit("pulse_period_s", &model::pulse_period_s,
          "The time from the start of one noise pulse to that of the next, in seconds.");
    visit("image_db", &model::image_db,
          "The level of the mirror image from the receiver's I/Q imbalance, in dB.");
    visit("agc_overshoot_db", &model::agc_overshoot_db,
          "The AGC's extra gain while the sender is silent, in dB. It settles with a time constant "
          "of 2 ms.");
    visit("agc_step_db", &model::agc_step_db,
          "The step in dB by which the gain falls and rises in turns, every 20 to 100 ms.");
    visit("sample_bits", &model::sample_bits,
          "The resolution of I and of Q, from 2 to 16 bits, or 0 for floats. Full scale is 12 dB "
          "above the rms of signal and noise.");
}

py::dict settings_of(const air_model& model)
{
    py::dict settings;
    for_each_setting([&](const char* name, auto member, const char* /*doc*/) {
        settings[name] = model.*member;
    });
    return settings;
}

air_model model_of(const py::dict& given)
{
    air_model model;
    const py::dict known = settings_of(model);
    for (const auto& item : given)
        if (!known.contains(item.first))
            throw py::type_error(join_text("air_model has no setting ", item.first));
    for_each_setting([&](const char* name, auto member, const char* /*doc*/) {
        if (given.contains(name))
            model.*member = argument<std::decay_t<decltype(model.*member)>>(given[name], name);
    });
    check_air_model(model);
    return model;
}

std::string text_of(const air_model& model)
{
    std::string text;
    for_each_setting([&](const char* name, auto member, const char* /*doc*/) {
        if (model.*member != air_model().*member)
            text += join_text(text.empty() ? "" : ", ", name, "=", py::cast(model.*member));
    });
    return "air_model(" + text + ")";
}

std::string settings_doc()
{
    std::string text = "Takes these keyword arguments, shown with their defaults:\n";
    for_each_setting([&](const char* name, auto member, const char* doc) {
        text += join_text("\n", name, "=", py::cast(air_model().*member), "\n    ", doc);
    });
    return text;
}

constexpr auto model_doc =
    R"(A model of what happens to the samples between two radios. It is immutable.

By default, the samples only get a random phase. Levels in dB are relative to the
signal's mean power, and None turns their effect off. A setting that is out of range
raises a ValueError.)";

constexpr auto channel_doc =
    R"(Args:
    model: The effects to apply.
    signal_power: The mean power of the input, to which the model's levels refer.
    seed: The seed of the fading and the noise. The same seed gives the same samples.)";

constexpr auto set_model_doc =
    R"(Changes the model, from any thread. Phases, fading and clock continue without a jump.

Args:
    model: The new effects.
    signal_power: The mean power of the input, to which the model's levels refer.)";

} // namespace

void bind_air(py::module_& m)
{
    py::class_<air_model> model(m, "air_model", model_doc);
    model
        .def(py::init([](const py::kwargs& given) { return model_of(given); }),
             settings_doc().c_str())
        .def_property_readonly("settings", &settings_of,
                               "All settings, as a dict of the constructor's keyword arguments.")
        .def("__repr__", &text_of)
        .def(pickled<air_model>(
            [](const air_model& self) { return py::make_tuple(settings_of(self)); }, &model_of));
    for_each_setting([&](const char* name, auto member, const char* doc) {
        model.def_readonly(name, member, doc);
    });

    py::class_<air_channel_cc, gr::block, gr::basic_block, air_channel_cc::sptr>(
        m, "air_channel_cc",
        "A GNU Radio block that sends complex samples through an air_model. Tags do not pass.")
        .def(py::init(&air_channel_cc::make), py::arg("model"), py::arg("signal_power") = 1.0,
             py::arg("seed") = 0, channel_doc)
        .def("set_model", &air_channel_cc::set_model, py::arg("model"),
             py::arg("signal_power") = 1.0, set_model_doc);
}

} // namespace gr::shaping
