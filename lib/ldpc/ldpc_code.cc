// SPDX-License-Identifier: GPL-3.0-or-later
#include <gnuradio/shaping/ldpc_code.h>

#include "common/require.h"
#include "ldpc/families/families.h"
#include "ldpc/files/matrix_file.h"
#include "ldpc/listed_code.h"

#include <algorithm>
#include <cstring>
#include <fstream>
#include <numeric>

namespace gr::shaping {
namespace {

ldpc_code::sptr shared(code_structure code)
{
    return std::make_shared<ldpc_code>(std::make_shared<code_structure>(std::move(code)));
}

listed_matrix read_file(const std::string& path)
{
    std::ifstream file(path, std::ios::binary);
    if (!file) {
        const int cause = errno;
        require(cause != ENOENT, "unknown code '", path,
                "': it is no file, and no name from 'gr_shaping codes', such as dvbs2-3/4");
        refuse(path, ": ", std::strerror(cause));
    }
    try {
        return read_matrix(file, path);
    } catch (const std::ios_base::failure& error) {
        refuse(path, ": ", error.code().message());
    }
}

void sort_and_check(std::vector<uint32_t>& list, size_t columns, const char* name)
{
    std::sort(list.begin(), list.end());
    if (!list.empty())
        require(list.back() < columns, name, " names column ", list.back(), ", but there are ",
                columns, ", counted from 0");
    if (const auto twice = std::adjacent_find(list.begin(), list.end()); twice != list.end())
        refuse(name, " names column ", *twice, " twice");
}

std::vector<uint32_t> checked_data(std::vector<uint32_t> data, size_t columns)
{
    std::vector<uint32_t> sorted = data;
    sort_and_check(sorted, columns, "data");
    return data;
}

} // namespace

ldpc_code::ldpc_code(std::shared_ptr<const code_structure> structure)
    : d_structure(std::move(structure))
{
}

ldpc_code::sptr ldpc_code::make(const std::string& name)
{
    if (const code_family* family = family_of(name))
        return built_in_code(*family, name);
    return shared(listed_code(name, read_file(name)));
}

ldpc_code::sptr ldpc_code::make(const std::string& path, std::vector<uint32_t> punctured)
{
    return make(path, std::move(punctured), {});
}

ldpc_code::sptr ldpc_code::make(const std::string& path, std::vector<uint32_t> punctured,
                                const std::vector<uint32_t>& data)
{
    if (punctured.empty() && data.empty())
        return make(path);
    const char* const given = punctured.empty() ? "data" : "punctured";
    require(!is_built_in(path), given, " goes with a matrix or a file, and ", path,
            " is a built-in code; export it with 'gr_shaping codes CODE --alist FILE'");
    listed_matrix matrix = read_file(path);
    sort_and_check(punctured, matrix.columns, "punctured");
    std::vector<uint32_t> all;
    std::set_union(punctured.begin(), punctured.end(), matrix.punctured.begin(),
                   matrix.punctured.end(), std::back_inserter(all));
    matrix.punctured = std::move(all);
    if (!data.empty())
        matrix.data = checked_data(data, matrix.columns);
    return shared(listed_code(
        path + (punctured.empty() ? " (with its data named)" : " (punctured)"), matrix));
}

bool ldpc_code::is_built_in(const std::string& name) { return family_of(name) != nullptr; }

ldpc_code::sptr ldpc_code::from_alist(const std::string& name, const std::string& text)
{
    std::istringstream stream(text);
    return shared(listed_code(name, read_matrix(stream, name)));
}

ldpc_code::sptr ldpc_code::make(size_t columns, std::vector<std::vector<uint32_t>> checks,
                                std::vector<uint32_t> punctured)
{
    return make(columns, std::move(checks), std::move(punctured), {});
}

ldpc_code::sptr ldpc_code::make(size_t columns, std::vector<std::vector<uint32_t>> checks,
                                std::vector<uint32_t> punctured, const std::vector<uint32_t>& data)
{
    size_t ones = 0;
    for (auto& check : checks) {
        sort_and_check(check, columns, "a check");
        ones += check.size();
    }
    sort_and_check(punctured, columns, "punctured");
    const std::string problem = listed_matrix::size_problem(checks.size(), columns, ones);
    require(problem.empty(), problem);
    require(ones > 0, "the matrix has no ones");
    require(checks.size() <= columns, "the matrix has ", checks.size(), " rows and only ", columns,
            " columns; a row is a check, so transpose it or drop redundant rows");
    const std::string name = join_text("matrix ", checks.size(), "x", columns);
    return shared(listed_code(
        name, {columns, std::move(checks), std::move(punctured), checked_data(data, columns)}));
}

std::vector<std::string> ldpc_code::names()
{
    std::vector<std::string> result;
    for (const code_family* family : code_families())
        if (family->names != nullptr)
            for (std::string& name : family->names())
                result.push_back(std::move(name));
    return result;
}

const std::string& ldpc_code::name() const { return d_structure->name; }
size_t ldpc_code::n() const { return d_structure->n(); }
size_t ldpc_code::k() const { return d_structure->k; }

size_t ldpc_code::circulant_size() const { return d_structure->circulants.z; }
std::string ldpc_code::alist() const { return alist_text(listing(*d_structure)); }

std::vector<uint32_t> ldpc_code::data_positions() const
{
    std::vector<uint32_t> places(k(), unsent);
    if (d_structure->wire.empty())
        std::iota(places.begin(), places.end(), 0);
    for (const wire_run& run : d_structure->wire)
        for (uint32_t i = 0; !run.again && i < run.count && run.column + i < k(); ++i)
            places[run.column + i] = run.place + i;
    return places;
}

void ldpc_code::check_bits(const uint8_t* data, uint8_t* checks) const
{
    d_structure->require_separable("known check bits");
    d_structure->encoder->encode(data, checks);
    std::fill_n(checks + (n() - k() - d_structure->padding), d_structure->padding, 0);
}

void ldpc_code::encode(const uint8_t* data, uint8_t* codeword) const
{
    const code_structure& code = *d_structure;
    thread_local std::vector<uint8_t> unsorted;
    if (!code.wire.empty())
        unsorted.resize(code.matrix.sent());
    uint8_t* const columns = code.wire.empty() ? codeword : unsorted.data();
    std::transform(data, data + code.k, columns, [](uint8_t bit) { return bit & 1; });
    code.encoder->encode(data, columns + code.k);
    for (const wire_run& run : code.wire)
        std::copy_n(columns + run.column, run.count, codeword + run.place);
    std::fill_n(codeword + n() - code.padding, code.padding, 0);
}

} // namespace gr::shaping
