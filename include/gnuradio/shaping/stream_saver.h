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
    //! The pointer that make() returns.
    using sptr = std::shared_ptr<stream_saver>;

    //! Is called with each problem as a sentence, in the deframer's thread or from close().
    using warning_handler = std::function<void(const std::string&)>;

    /*!
     * \brief Makes a saver that writes to a file or a folder.
     * \param path a file, which gets the first stream that is heard, or a folder, which gets a file
     *        for each. A path is a folder if one exists there, or if it ends in a slash.
     * \param warn is called with each problem, and may be empty
     * \throws std::filesystem::filesystem_error if it could not write there
     */
    static sptr make(const std::string& path, warning_handler warn = {});

    /*!
     * \brief Makes a saver that writes the first stream to an open file.
     * \param descriptor the file's descriptor, which the saver leaves open
     * \param warn is called with each problem, and may be empty
     */
    static sptr make(int descriptor, warning_handler warn = {});

    virtual ~stream_saver() = default;

    /*!
     * \brief Gives the files the names that were sent with them. Call it before listen().
     *
     * A name is first made safe, and gets a number if the folder has that name already.
     * \throws std::invalid_argument if the saver does not write to a folder
     */
    virtual void keep_names() = 0;

    /*!
     * \brief Saves what a deframer receives. Call it before the flowgraph starts.
     * \param source the block to listen to
     * \param only_if if it is given, is asked in that block's thread whether to take what comes
     */
    virtual void listen(deframer& source, std::function<bool()> only_if = {}) = 0;

    //! Returns whether listening longer would add nothing to the file, or writing has failed.
    virtual bool is_done() const = 0;

    /*!
     * \brief Fills what is missing with zeros, and describes each stream that was heard.
     * \throws std::filesystem::filesystem_error if a write has failed
     */
    virtual std::vector<saved_stream> close() = 0;

    //! Returns whether something was heard, nothing is missing from the files, and no other file
    //! or stream is known to be lost.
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
