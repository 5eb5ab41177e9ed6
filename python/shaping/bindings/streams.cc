// SPDX-License-Identifier: GPL-3.0-or-later
// The half of streams.stream_saver that runs in a flowgraph's threads.
#include "arrays.h"

#include <gnuradio/shaping/stream_saver.h>

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <filesystem>
#include <mutex>

namespace gr::shaping {
namespace {

// Calls a function that a Python thread serves at the other end of a socket; see _callbacks.py.
// A block's thread must not take the GIL: whoever drops its flowgraph holds that while waiting for
// the thread, and an interpreter that shuts down kills it in the middle of C++.
class remote_function
{
public:
    explicit remote_function(int socket) : d_socket(socket) {}
    remote_function(const remote_function&) = delete;
    remote_function& operator=(const remote_function&) = delete;
    ~remote_function() { close(d_socket); }

    // True if the flowgraph is stopped and no answer comes.
    bool operator()(std::string line)
    {
        const std::lock_guard lock(d_mutex);
        std::replace(line.begin(), line.end(), '\n', ' ');
        line += '\n';
        if (send(d_socket, line.data(), line.size(), MSG_NOSIGNAL | MSG_DONTWAIT) < 0)
            return true;
        char answer = 1;
        for (++d_unanswered; d_unanswered > 0;) {
            pollfd waiting{d_socket, POLLIN, 0};
            if (poll(&waiting, 1, 100) > 0) {
                if (read(d_socket, &answer, 1) != 1)
                    return true;
                --d_unanswered;
            } else if (boost::this_thread::interruption_requested()) {
                return true;
            }
        }
        return answer != 0;
    }

private:
    int d_socket;
    std::mutex d_mutex;
    size_t d_unanswered = 0;
};

// Takes the socket over. Without one, the function is empty.
std::function<bool(const std::string&)> served_at(const std::optional<int>& socket)
{
    if (!socket)
        return {};
    return [call = std::make_shared<remote_function>(*socket)](const std::string& line) {
        return (*call)(line);
    };
}

template <class Place>
stream_saver::sptr make_saver(const Place& place, const std::optional<int>& warn)
{
    const auto call = served_at(warn);
    return call ? stream_saver::make(place, call) : stream_saver::make(place);
}

void listen_to(stream_saver& self, const basic_block_sptr& block, const std::optional<int>& only_if)
{
    const auto ask = served_at(only_if);
    const auto source = std::dynamic_pointer_cast<deframer>(block);
    if (!source)
        throw py::type_error("a stream_saver listens to a deframer, or to a receiver's deframer()");
    self.listen(*source, ask ? [ask] { return ask(""); } : std::function<bool()>());
}

void translate(std::exception_ptr thrown) // NOLINT(performance-*): pybind11 gives the signature
try {
    std::rethrow_exception(std::move(thrown));
} catch (const std::filesystem::filesystem_error& error) {
    const bool has_stalled = error.code() == std::errc::interrupted;
    const py::tuple arguments = py::make_tuple(
        error.code().value(), has_stalled ? "its reader has stalled" : error.code().message(),
        from_path(error.path1().string()));
    PyErr_SetObject(PyExc_OSError, arguments.ptr());
}

} // namespace

void bind_streams(py::module_& m)
{
    py::register_local_exception_translator(translate);
    const py::call_guard<py::gil_scoped_release> unlocked;

    py::class_<saved_stream>(m, "_saved_stream")
        .def_readonly("identity", &saved_stream::identity)
        .def_property_readonly("path",
                               [](const saved_stream& self) { return from_path(self.path); })
        .def_readonly("name", &saved_stream::name)
        .def_readonly("bytes", &saved_stream::bytes)
        .def_readonly("size", &saved_stream::size)
        .def_readonly("lost_ranges", &saved_stream::lost_ranges);

    py::class_<stream_saver::counts>(m, "_saver_counts")
        .def_readonly("is_folder", &stream_saver::counts::is_folder)
        .def_readonly("has_failed", &stream_saver::counts::has_failed)
        .def_readonly("streams", &stream_saver::counts::streams)
        .def_readonly("stray_chains", &stream_saver::counts::stray_chains);

    py::class_<stream_saver, stream_saver::sptr>(m, "_stream_saver")
        .def(py::init(&make_saver<int>))
        .def(py::init(&make_saver<std::string>))
        .def("keep_names", &stream_saver::keep_names)
        .def("listen", &listen_to)
        .def("is_done", &stream_saver::is_done)
        .def("count", &stream_saver::count)
        .def("stop_waiting", &stream_saver::stop_waiting)
        .def("is_complete", &stream_saver::is_complete, unlocked)
        .def("close", &stream_saver::close, unlocked);
}

} // namespace gr::shaping
