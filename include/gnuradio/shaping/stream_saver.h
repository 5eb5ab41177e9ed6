// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/shaping/deframer.h>
#include <gnuradio/shaping/saved_stream.h>

namespace gr::shaping {

/*!
 * \brief Writes the streams that deframers receive to files, and fills gaps from repeats.
 *
 * It touches a file only when it has bytes for it. The deframers keep it alive, and it closes
 * itself when they are gone. Any thread may call it.
 */
class SHAPING_API stream_saver
{
public:
    using sptr = std::shared_ptr<stream_saver>;

    //! Is told what the user should know, in the deframer's thread.
    using warning_handler = std::function<void(const std::string&)>;

    /*!
     * \param path a file, which gets the first stream that is heard, or a folder, which gets a file
     *        for each. A path is a folder if one exists there, or if it ends in a slash.
     * \param warn may be empty
     * \throws std::filesystem::filesystem_error if it could not write there
     */
    static sptr make(const std::string& path, warning_handler warn = {});

    //! Writes the first stream to an open file \p descriptor, which it leaves open.
    static sptr make(int descriptor, warning_handler warn = {});

    virtual ~stream_saver() = default;

    /*!
     * \brief Call it before the flowgraph starts.
     * \param source the block to listen to
     * \param only_if if it is given, is asked in that block's thread whether to take what comes
     */
    virtual void listen(deframer& source, std::function<bool()> only_if = {}) = 0;

    //! Listening longer would add nothing to the file, or writing has failed.
    virtual bool is_done() const = 0;

    /*!
     * \brief Fills what is missing with zeros, and describes each stream that was heard.
     * \throws std::filesystem::filesystem_error if a write has failed
     */
    virtual std::vector<saved_stream> close() = 0;

    //! Something was heard, nothing is missing from the files, and no burst of another stream was
    //! lost.
    virtual bool is_complete() const = 0;

    //! \cond INTERNAL
    struct counts {
        bool is_folder = false;
        bool has_failed = false;
        uint64_t streams = 0;
        uint64_t stray_chains = 0; // unopened, and of no stream that was heard
    };
    virtual counts count() const = 0;
    virtual void stop_waiting() = 0; // for a pipe that takes nothing
    //! \endcond
};

} // namespace gr::shaping
