#pragma once

#include <filesystem>

// What this machine has to give, and what this process has taken, in bytes.

namespace velia {

/// What this process has in memory, and the most that it has had; 0 on a system that does not tell.
double resident_memory();
double peak_resident_memory();

/// The memory and swap of this machine, or the limit of this job or container where that is less.
/// `root` holds proc/ and sys/.
double machine_memory(const std::filesystem::path& root = "/");
/// What ulimit lets this process allocate beyond what it has. Infinite if there is no limit.
double process_memory_left();

/// On the disk where the folder is, or would be made. Infinite if that cannot be told.
double free_disk(const std::filesystem::path& folder);
/// Of the files in a folder, at any depth.
double folder_size(const std::filesystem::path& folder);

}  // namespace velia
