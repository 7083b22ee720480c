#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

#include <optbench/profiles/notices.hpp>

namespace optbench::profiles {

inline constexpr std::size_t largest_input = std::size_t{512} << 20U;

/// A text file, or standard input for "-", as UTF-8. It may be saved as UTF-8, UTF-16, UTF-32 or Windows-1252.
/// Throws InputError if it is unreadable, binary or larger than largest_input.
std::string read_text(const std::filesystem::path& path, Notices& notices);
/// What messages call that input.
std::string input_name(const std::filesystem::path& path);

/// Creates the folder if needed. On failure it throws InputError and leaves an existing file as it was.
void write_text(const std::filesystem::path& path, std::string_view content);

}  // namespace optbench::profiles
