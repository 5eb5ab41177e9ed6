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
    visit("sample_rate", &model::sample_rate, "In Hz; by default 2e6.");
    visit("samples_per_chip", &model::samples_per_chip, "By default 4. A chip of QAM is a symbol.");
    visit("leak_db", &model::leak_db, "The sender's carrier.");
    visit("doppler_hz", &model::doppler_hz, "The largest Doppler shift of Rayleigh fading, or 0.");
    visit("k_factor", &model::k_factor, "Makes the fading Rician: direct over scattered power.");
    visit("echo_db", &model::echo_db, "Relative to the first path; together they have power 1.");
    visit("echo_delay_chips", &model::echo_delay_chips, "By default 2.");
    visit("echo_doppler_hz", &model::echo_doppler_hz, "How fast the echo turns or fades.");
    visit("echo_fades", &model::echo_fades, "Whether the echo has Rayleigh fading.");
    visit("clock_offset_ppm", &model::clock_offset_ppm, "How much faster the sender's clock runs.");
    visit("frequency_offset_hz", &model::frequency_offset_hz, "Of the carrier.");
    visit("snr_db", &model::snr_db, "The mean SNR per chip. The noise does not follow the fading.");
    visit("pulse_db", &model::pulse_db, "Noise that comes in pulses, while it lasts.");
    visit("pulse_length_s", &model::pulse_length_s, "By default 60e-6.");
    visit("pulse_period_s", &model::pulse_period_s, "By default 2e-3.");
    visit("image_db", &model::image_db, "Of the receiver's I/Q imbalance.");
    visit("agc_overshoot_db", &model::agc_overshoot_db,
          "More gain while the sender is silent. It settles with a time constant of 2 ms.");
    visit("agc_step_db", &model::agc_step_db,
          "The gain falls and rises by this in turns, every 20 to 100 ms.");
    visit("sample_bits", &model::sample_bits,
          "Of I and of Q; 0 keeps floats. Full scale is 12 dB above the rms of signal and noise.");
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

} // namespace

void bind_air(py::module_& m)
{
    py::class_<air_model> model(
        m, "air_model",
        "What happens to samples between two radios. Each setting is a keyword argument, and by "
        "default they only get a random phase. Levels in dB are relative to the signal's mean "
        "power, and None "
        "turns their effect off.");
    model.def(py::init([](const py::kwargs& given) { return model_of(given); }))
        .def_property_readonly("settings", &settings_of, "All of them, as keyword arguments.")
        .def("__repr__", &text_of)
        .def(pickled<air_model>(
            [](const air_model& self) { return py::make_tuple(settings_of(self)); }, &model_of));
    for_each_setting([&](const char* name, auto member, const char* doc) {
        model.def_readonly(name, member, doc);
    });

    py::class_<air_channel_cc, gr::block, gr::basic_block, air_channel_cc::sptr>(
        m, "air_channel_cc",
        "Sends samples through an air_model, whose levels refer to signal_power. One seed always "
        "gives the same fading and noise. Tags do not pass.")
        .def(py::init(&air_channel_cc::make), py::arg("model"), py::arg("signal_power") = 1.0,
             py::arg("seed") = 0)
        .def("set_model", &air_channel_cc::set_model, py::arg("model"),
             py::arg("signal_power") = 1.0,
             "From any thread. Phases, fading and clock go on from where they are.");
}

} // namespace gr::shaping
