#include <fmt/format.h>

#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <cstring>
#include <exception>
#include <new>
#include <string>
#include <vector>

#include "command.hpp"
#include "help.hpp"
#include "normalign/error.hpp"
#include "normalign/execution.hpp"
#include "normalign/files.hpp"
#include "parser.hpp"
#include "suggestion.hpp"
#include "terminal.hpp"

namespace normalign::cli {
namespace {

constexpr int kFailed = 1;
constexpr int kBadUsage = 2;

/// Dying of the signal itself is immediate, and tells the shell to stop a loop or a script too.
void clean_up_and_die(int signal_number) {
  discard_unfinished_files();
  clear_progress();
  std::signal(signal_number, SIG_DFL);
  std::raise(signal_number);
}

void handle_signals() {
  for (const int signal_number : {SIGINT, SIGTERM, SIGHUP}) {
    // What nohup or a shell's & has switched off stays off.
    if (std::signal(signal_number, clean_up_and_die) == SIG_IGN)
      std::signal(signal_number, SIG_IGN);
  }
  std::signal(SIGPIPE, clean_up_and_die);
  std::signal(SIGXFSZ, SIG_IGN);  // A file size limit is then a failed write like any other.
}

/// Reports the exception being handled, and returns the exit status.
int report_failure() noexcept {
  try {
    throw;
  } catch (const UsageError& error) {
    print_message("error", error.what());
    return kBadUsage;
  } catch (const std::bad_alloc&) {
    print_message("error", "out of memory; try fewer --threads, or a region: FILE:NAME:START-END");
  } catch (const std::exception& error) {
    print_message("error", error.what());
  } catch (...) {
    print_message("error", "unknown failure");
  }
  return kFailed;
}

/// TBB's own threads throw where nothing can catch, when memory is too short to start another.
[[noreturn]] void end_after_uncaught_exception() {
  discard_unfinished_files();
  if (!std::current_exception()) std::abort();
  std::_Exit(report_failure());
}

void print(const std::string& text) {
  if (std::fputs(text.c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
    throw InputError(fmt::format("standard output: {}", std::strerror(errno)));
  }
}

void run_command(const std::string& name, const std::vector<std::string>& words) {
  const std::optional<Command> command = find_command(name);
  if (!command) {
    std::vector<std::string> names{"--help", "--version"};
    for (const Command& each : all_commands()) names.push_back(each.name);
    throw UsageError(fmt::format("unknown command '{}'{} (see 'normalign --help')", name,
                                 did_you_mean(name, names)));
  }
  Request request = Request::kRun;
  try {
    request = parse_arguments(*command, words);
  } catch (const UsageError& error) {
    throw UsageError(fmt::format("{} (see 'normalign {} --help')", error.what(), name));
  }
  if (request == Request::kHelp) {
    print(command_help(*command));
  } else {
    command->run(input_files(command->options));
  }
}

int run(const std::vector<std::string>& words) {
  if (words.empty()) {
    std::fputs(program_help(all_commands()).c_str(), stderr);
    return kBadUsage;
  }
  const std::string& first = words.front();
  if (first == "--version") {
    print(fmt::format("normalign {} ({})\n", version(), simd_name()));
  } else if (first != "--help" && first != "-h" && first != "help") {
    run_command(first, {words.begin() + 1, words.end()});
  } else if (words.size() > 1) {
    run_command(words[1], {"--help"});
  } else {
    print(program_help(all_commands()));
  }
  clear_progress();
  return 0;
}

}  // namespace
}  // namespace normalign::cli

int main(int argc, char** argv) {
  normalign::cli::handle_signals();
  std::set_terminate(normalign::cli::end_after_uncaught_exception);
  try {
    return normalign::cli::run({argv + 1, argv + argc});
  } catch (...) {
    return normalign::cli::report_failure();
  }
}
