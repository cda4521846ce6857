// A build step: writes the man page and the bash completion from the commands' descriptions.
#include <cstdio>
#include <fstream>

#include "manual/manual.hpp"

int main(int argc, char** argv) {
  if (argc != 3) {
    std::fputs("usage: write_manual MAN_PAGE COMPLETION\n", stderr);
    return 2;
  }
  const auto commands = normalign::cli::all_commands();
  std::ofstream page(argv[1]);
  std::ofstream completion(argv[2]);
  page << normalign::cli::man_page(commands) << std::flush;
  completion << normalign::cli::bash_completion(commands) << std::flush;
  if (page && completion) return 0;
  std::perror("write_manual");
  return 1;
}
