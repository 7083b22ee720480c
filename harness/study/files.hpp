// Whole files. Every failure throws InputError with the file's name and the cause.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace optbench {

std::string read_bytes(const std::filesystem::path& path);

/// A file that a person wrote, or standard input for "-", as UTF-8 whatever it was saved as.
std::string read_users_text(const std::filesystem::path& path);

/// After a crash or a power cut the file has either its old content or its new.
void replace_file(const std::filesystem::path& path, std::string_view content);

/// Sixteen hexadecimal digits that tell whether a file has changed; empty if it cannot be read.
std::string fingerprint(const std::filesystem::path& path);

/// Throws InputError("cannot <action> <path>: <errno's text>").
[[noreturn]] void refuse_file(std::string_view action, const std::filesystem::path& path);

}  // namespace optbench
