#include "app/analyse/trajectory_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <csignal>
#include <fstream>

#include "app/analyse/choice.hpp"
#include "app/analyse/scratch_file.hpp"
#include "app/analyse/table_header.hpp"
#include "app/system/python.hpp"
#include "app/text/input_error.hpp"
#include "app/text/json.hpp"
#include "app/text/spelling.hpp"
#include "app/text/text_file.hpp"

namespace velia {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t largest_text = std::size_t{1} << 30;
constexpr std::size_t largest_binary = std::size_t{128} << 20;

/// Empty for a pipe, which can be read only once, and is taken for text.
std::string first_bytes(const std::filesystem::path& path) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return "";
  std::string bytes(4096, '\0');
  std::ifstream file(path, std::ios::binary);
  file.read(bytes.data(), std::ssize(bytes));
  bytes.resize(file.gcount());
  return bytes;
}

/// The reader of a binary file; nothing for text. Refuses what is neither without reading on.
std::optional<PythonJob> reader_of(const std::filesystem::path& path) {
  const std::string bytes = first_bytes(path);
  const auto reader = [](std::string_view library, std::string_view files) {
    return PythonJob{"velia_tables", library, files};
  };
  const std::string extension = ascii_lower(path.extension().string());
  const bool is_zip = bytes.starts_with("PK\3\4");
  const bool is_tab = bytes.find("<object class=\"org.opensourcephysics.") != std::string::npos;
  if (is_zip ? extension == ".trz" : is_tab || extension == ".trk") return reader("xml", "Tracker's files");
  if (is_zip) return reader("openpyxl", "Excel workbooks");
  const bool has_zero = bytes.find('\0') != std::string::npos;
  if (has_zero && bytes.find("\x89HDF") == 512) return reader("h5py", "MAT-files of version 7.3");
  // Version 4 has no signature. It starts with a small number in four bytes.
  const bool has_zero_pair = bytes.find("\0\0"sv) != std::string::npos;
  const bool is_mat = has_zero_pair && extension == ".mat";
  if (is_mat || (has_zero && bytes.starts_with("MATLAB"))) return reader("SciPy", "MAT-files");
  if (bytes.starts_with("\xD0\xCF\x11\xE0"))
    throw InputError("is an old .xls workbook, or has a password; save it as plain .xlsx or .csv");
  // Of all texts, only UTF-32 has three zero bytes in a row.
  const bool is_utf32 = bytes.starts_with("\xFF\xFE\0\0"sv) || bytes.starts_with("\0\0\xFE\xFF"sv);
  if (!is_utf32 && bytes.find("\0\0\0"sv) != std::string::npos)
    throw InputError(
        "holds binary data, and is not a workbook or a MAT-file; if it is a video, track it first");
  return {};
}

/// A workbook's sheet, a MAT-file's table or a tab of Tracker's, as text with tabs.
struct Sheet {
  std::string name;
  std::string text;
  int first_line = 1;
  std::vector<std::string> warnings;
  bool counts_frames = false;  ///< its column "frame" is the time, if the camera's rate is given
};

/// The libraries run in a child with limits on its memory and time, since a damaged file can crash them.
std::vector<Sheet> read_sheets(const std::filesystem::path& path, const PythonJob& reader,
                               const std::string& wanted) {
  // Most of a .trz is its videos, which are not read.
  if (std::filesystem::file_size(path) > largest_binary && ascii_lower(path.extension().string()) != ".trz") {
    throw InputError(fmt::format("is larger than the limit of {} MiB for {}; save the track alone",
                                 largest_binary >> 20, reader.purpose));
  }
  const ScratchFile answer_file;
  const int status =
      run_python(reader, {std::string(reader.library), path.string(), wanted, answer_file.path()});
  if (status == -SIGXCPU) throw InputError("takes too long to read; save the track alone, or as .csv");
  if (status == -SIGSEGV || status == -SIGBUS || status == -SIGABRT || status == -SIGFPE)
    throw InputError("is damaged, and crashed the library that reads it; save it again, or as .csv");
  const Json answer = read_json_object(answer_file.path());
  if (answer.contains("fault")) throw InputError(answer["fault"].get<std::string>());
  if (status != 0 || !answer.contains("sheets"))
    throw std::runtime_error(fmt::format("{}: Python failed to read it", path.string()));
  std::vector<Sheet> sheets;
  for (const Json& sheet : answer["sheets"])
    sheets.push_back(
        {sheet["name"], sheet["text"], sheet["first_line"], sheet["warnings"], sheet["counts_frames"]});
  return sheets;
}

TrajectoryTable read_sheet(const Sheet& sheet, TableOptions options) {
  if (sheet.counts_frames && !options.frame_rate.empty() && options.time_column.empty())
    options.time_column = "frame";
  const auto parse = [&] { return parse_trajectory(sheet.text, options, sheet.first_line); };
  TrajectoryTable table =
      sheet.name.empty() ? parse() : reading(fmt::format("\"{}\"", excerpt(sheet.name)), parse);
  table.sheet = sheet.name;
  table.warnings.insert(table.warnings.begin(), sheet.warnings.begin(), sheet.warnings.end());
  return table;
}

bool may_hold_trajectory(const Sheet& sheet, const TableOptions& options) {
  try {
    find_header(sheet.text, options);
  } catch (const NoTrajectory&) {
    return false;
  } catch (const InputError&) {
    return true;  // and a flag is missing
  }
  return true;
}

/// Notes and charts beside one table need no choice.
const Sheet& only_table(const std::vector<Sheet>& sheets, const TableOptions& options) {
  if (sheets.size() == 1) return sheets.front();
  std::vector<std::string> names;
  std::vector<const Sheet*> tables;
  for (const Sheet& sheet : sheets) {
    names.push_back(sheet.name);
    if (may_hold_trajectory(sheet, options)) tables.push_back(&sheet);
  }
  if (tables.size() == 1) return *tables.front();
  throw InputError(
      fmt::format("there are {} tables: {}; choose one with --sheet", names.size(), quoted_list(names)));
}

}  // namespace

TrajectoryTable read_trajectory(const std::filesystem::path& path, const TableOptions& options) {
  const std::string place = path.string();
  if (const std::optional<PythonJob> reader = reading(place, [&] { return reader_of(path); })) {
    return reading(place, [&] {
      return read_sheet(only_table(read_sheets(path, *reader, options.sheet), options), options);
    });
  }
  const std::string text = read_text_file(path, largest_text);
  return reading(place, [&] {
    if (!options.sheet.empty()) throw InputError("is text, so it has no sheet for --sheet to choose");
    return parse_trajectory(text, options);
  });
}

}  // namespace velia
