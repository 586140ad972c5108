#pragma once

#include <filesystem>
#include <functional>
#include <limits>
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
  /// "bounce", "float", "sink", "resurrection", "merge" or "undecided"; empty unless an impact.
  std::string outcome;
  /// The numbers of summary.json by their keys, such as "restitution" or "metrics.NAME". One that is
  /// undefined is absent.
  std::map<std::string, double> metrics;
  std::vector<std::string> warnings;
};

/// This rank's cells.
struct Cells {
  std::vector<double> x, y;    ///< their centres
  std::vector<double> volume;  ///< of the whole ring about an axis, or per unit length when planar
};

/// A run that its caller steps. It writes no files, and must not outlive its Session. Numbers are in SI.
class __attribute__((visibility("default"))) Run {
 public:
  Run(Run&&) noexcept;
  Run& operator=(Run&&) noexcept;
  ~Run();

  /// Calls back at time 0, and after the first step that reaches each multiple of the interval.
  void every(double interval, std::function<void()> callback);
  /// Does nothing once it is done.
  void step();
  /// Steps until it is done, or has reached or passed that time.
  void run(double until = std::numeric_limits<double>::infinity());

  bool done() const;
  double time() const;
  Cells cells() const;
  /// Its values in cells(), by its name in the frames. "velocity" has two values for each cell.
  std::vector<double> field(const std::string& name) const;
  /// So far.
  Results results() const;

 private:
  friend class Session;
  struct Parts;
  explicit Run(std::unique_ptr<Parts> parts);
  std::unique_ptr<Parts> parts_;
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

  /// Start the same at time 0, for the caller to step. Each setting is KEY=VALUE.
  Run start(const std::string& name, const std::vector<std::string>& settings = {}) const;
  Run start_text(const std::string& text, const std::vector<std::string>& settings = {}) const;

  /// True on one rank, which is the one to print.
  bool is_root() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace v1
}  // namespace velia
