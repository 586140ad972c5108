#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

// Velia as a library: link Velia::velia. This is its only public header.

namespace velia {
inline namespace v1 {

struct Options {
  std::filesystem::path folder;       ///< for the run's files; required
  std::vector<std::string> settings;  ///< each KEY=VALUE, as for --set: "mesh.max_level=8", "model=km"
  bool resume = false;                ///< continue from the folder's checkpoint, if it has one
  bool force = false;                 ///< replace the results that the folder holds
  bool quiet = false;                 ///< print no progress or warnings on standard error
};

struct Results {
  std::string outcome;  ///< "bounce", "float", "sink", "resurrection" or "undecided"; empty unless an impact
  /// The numbers of summary.json by their keys, such as "restitution". One that is undefined is absent.
  std::map<std::string, double> metrics;
  std::vector<std::string> warnings;
};

/// Keeps MPI running, unless the program has started it. MPI starts only once, so make one for all runs.
/// Under mpirun the ranks share each run: all must make the same calls, and all get the same results.
///
/// A run throws std::invalid_argument for bad input and std::runtime_error if it fails.
class __attribute__((visibility("default"))) Session {
 public:
  Session();
  ~Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  /// Runs a case file, or a shipped case such as "paper/typical".
  Results run(const std::string& name, const Options& options) const;
  /// Runs the text of a case file.
  Results run_text(const std::string& text, const Options& options) const;

  /// True on one rank, which is the one to print.
  bool is_root() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace v1
}  // namespace velia
