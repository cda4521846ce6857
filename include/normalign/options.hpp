#pragma once

#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

// Options as text. The command's flags, its help, man page and completion, and the Python keywords
// are all made from these tables.
namespace normalign {

struct BlocksOptions;
struct CooptimalOptions;
struct EnsembleOptions;
struct Execution;
struct GlobalOptions;
struct LocalOptions;
struct LocalOutputs;
struct Destination;
struct PlotOptions;
struct SuboptOptions;
struct TuneOptions;
enum class Format;

/// What an option's text holds.
enum class OptionType {
  kSwitch,    ///< "true" or "false".
  kInteger,   ///< A whole number.
  kIntegers,  ///< Whole numbers between commas, which are added to those set before.
  kDecimal,   ///< A number of at most six places.
  kReal,      ///< Any finite number.
  kChoice,    ///< One of Option::choices.
  kText,      ///< A name or a path.
};

/// The description of an option.
struct OptionInfo {
  std::string name;  ///< The flag without its dashes, such as "length-offset".
  char letter = 0;   ///< The short flag, if there is one.
  std::string help;  ///< A phrase for --help.
  /// The default in words. If empty, it is the value that the member had when it was bound.
  std::string default_text;
  double least = 0;  ///< The smallest number allowed.
  /// The largest. If unset, 2^31 - 1 for whole numbers; infinity allows all that the member holds.
  std::optional<double> most;
  std::string value_name;            ///< For --help. If empty, it follows the type: N, X or FILE.
  bool required = false;             ///< The command refuses to run without it.
  bool negatable = false;            ///< A switch that a preset may turn on, and --no-NAME off.
  bool is_input = false;             ///< It names a file that is read, so no output may replace it.
  std::string needs;                 ///< Another option, without which the command refuses this.
  std::vector<std::string> not_for;  ///< The commands that take the table, but not this row.
  std::string group;                 ///< Its heading in the help.
};

/// An option bound to the member that holds its value. The member must outlive it.
struct Option : OptionInfo {
  /// For a bool, int, std::int64_t, std::uint64_t, Decimal, double, std::string or
  /// std::vector<std::int64_t>; or an optional bool, std::int64_t, Decimal, double or std::string.
  template <class Member>
  Option(Member& member, OptionInfo info);

  /// For an enumeration, or an optional one, with a name for each value.
  template <class Member>
  Option(Member& member, const std::vector<std::pair<std::string, Member>>& named, OptionInfo info)
      : OptionInfo(std::move(info)), type(OptionType::kChoice) {
    for (const auto& each : named) choices.push_back(each.first);
    parse = [&member, named](const std::string& text) {
      for (const auto& each : named) {
        if (each.first == text) member = each.second;
      }
    };
    get = [&member, named]() -> std::optional<std::string> {
      for (const auto& each : named) {
        if (each.second == member) return each.first;
      }
      return std::nullopt;
    };
    fill_in_help();
  }

  /// For a member of any other type, which the two functions read and write as text.
  Option(std::function<void(const std::string&)> parse_text,
         std::function<std::optional<std::string>()> get_text, OptionInfo info);

  /// Sets the member. Throws UsageError, naming the flag, if the text is not a value in range.
  void set(const std::string& text) const;

  OptionType type = OptionType::kText;              ///< Follows from the member's type.
  std::vector<std::string> choices;                 ///< For kChoice.
  std::function<void(const std::string&)> parse;    ///< What set() calls.
  std::function<std::optional<std::string>()> get;  ///< The member as text; nothing if unset.

 private:
  void fill_in_help();
};

using OptionTable = std::vector<Option>;

/// A row for each flag that sets a member of the struct, its scores included.
OptionTable options_of(LocalOptions& options);
OptionTable options_of(TuneOptions& options);
OptionTable options_of(GlobalOptions& options);
OptionTable options_of(CooptimalOptions& options);
OptionTable options_of(BlocksOptions& options);
OptionTable options_of(SuboptOptions& options);
OptionTable options_of(EnsembleOptions& options);
OptionTable options_of(PlotOptions& options);
OptionTable options_of(LocalOutputs& outputs);
OptionTable options_of(Execution& execution);
/// `usual` is the format of a job that is not told one.
OptionTable options_of(Destination& destination, Format usual);

/// The files that the table's options name as inputs.
std::vector<std::string> input_files(const OptionTable& table);

/// The flags that ask for these options, quoted for a shell: "--mask residues --exact".
std::string to_flags(const LocalOptions& options);

/// Throws the UsageError that the job would for a value out of range or a contradiction, so that a
/// caller can find out before it reads a large input.
void validate(const LocalOptions& options);
void validate(const GlobalOptions& options);
void validate(const Execution& execution);

}  // namespace normalign
