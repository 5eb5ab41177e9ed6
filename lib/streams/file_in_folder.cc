// SPDX-License-Identifier: GPL-3.0-or-later
// A new file in a folder, which changes its name as it becomes whole. It never replaces another.
#include "common/require.h"
#include "streams/file_names.h"
#include "streams/file_target.h"

#include <cstdio>

namespace gr::shaping {
namespace {

namespace fs = std::filesystem;

bool is_taken(const std::string& path)
{
    std::error_code unknown;
    return fs::exists(fs::symlink_status(path, unknown));
}

// Returns 0, or an errno. That is EEXIST if anything is in the way, even a dangling symlink.
int rename_to_new(const std::string& from, const std::string& to)
{
#ifdef RENAME_NOREPLACE
    if (renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), RENAME_NOREPLACE) == 0)
        return 0;
    if (errno != EINVAL && errno != ENOSYS)
        return errno;
#endif
    // Some file systems, such as NFS, lack that call. An empty file of our own holds the place.
    const int holder = open(to.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    if (holder < 0)
        return errno;
    close(holder);
    if (rename(from.c_str(), to.c_str()) == 0)
        return 0;
    const int error = errno;
    unlink(to.c_str());
    return error;
}

class file_in_folder : public file_target
{
public:
    file_in_folder(fs::path folder, uint64_t identity)
        : d_folder(std::move(folder)), d_identity(identity)
    {
    }

    bool rest(bool complete, const std::string& name) override
    {
        if (!d_file.reset())
            fail_to_write(d_path);
        if (d_path.empty() || (complete == d_is_complete && name == d_name))
            return true;
        const bool is_accepted = name.empty() || move_to(name, complete) == 0;
        if (name.empty() || (!is_accepted && complete != d_is_complete))
            if (const int error = move_to({}, complete); error != 0)
                fail_to_write(d_path, error);
        d_is_complete = complete;
        d_name = name;
        return is_accepted;
    }

private:
    // The n-th choice, from 1. The identity ends the search among many files of one name.
    std::string path_for(const std::string& name, int n, bool complete) const
    {
        constexpr int most_numbers = 99;
        const std::string identity = "-" + identity_text(d_identity);
        const bool has_identity = name.empty() || n > most_numbers;
        const int number = !name.empty() && has_identity ? n - most_numbers : n;
        return (d_folder / fitted_name(name.empty() ? "stream.bin" : name,
                                       join_text(has_identity ? identity : "",
                                                 number > 1 ? join_text("-", number) : ""),
                                       complete ? "" : incomplete_mark))
            .lexically_normal();
    }

    // Returns 0, or an errno.
    int move_to(const std::string& name, bool complete)
    {
        for (int n = name.empty() ? d_number : 1;; ++n) {
            const std::string path = path_for(name, n, complete);
            const int error = rename_to_new(d_path, path);
            if (error == 0)
                d_path = path;
            if (error != EEXIST)
                return error;
        }
    }

    int create() override
    {
        fs::create_directories(d_folder);
        while (is_taken(path_for({}, d_number, true)) || is_taken(path_for({}, d_number, false)))
            ++d_number;
        return open_file(path_for({}, d_number, false), O_CREAT | O_EXCL);
    }

    int reopen() override { return open_file(d_path, O_NOFOLLOW); }

    fs::path d_folder;
    uint64_t d_identity;
    int d_number = 1; // of the choice that it was created with
    std::string d_name;
    bool d_is_complete = false;
};

} // namespace

std::unique_ptr<stream_target> target_in(const fs::path& folder, uint64_t identity)
{
    return std::make_unique<file_in_folder>(folder, identity);
}

} // namespace gr::shaping
