// The libFuzzer entry points; run.sh builds this. FUZZ_TARGET names the target, whose seeds are
// written to the folder FUZZ_CORPUS. With no target, it lists them.
#include <cstdint>
#include <cstdlib>
#include <fstream>
#include <iostream>

#include "fuzz/targets.hpp"

namespace {

void (*chosen_check)(std::string_view) = nullptr;

void write_seeds(const normalign::test::FuzzTarget& target, const std::string& folder) {
  for (std::size_t i = 0; i < target.seeds.size(); ++i) {
    std::ofstream(folder + "/seed-" + std::to_string(i), std::ios::binary) << target.seeds[i];
  }
}

}  // namespace

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  const char* const name = std::getenv("FUZZ_TARGET");
  for (const auto& target : normalign::test::fuzz_targets()) {
    if (name == nullptr) {
      std::cout << target.name << '\n';
    } else if (target.name == name) {
      if (const char* const folder = std::getenv("FUZZ_CORPUS")) write_seeds(target, folder);
      chosen_check = target.check;
      return 0;
    }
  }
  if (name != nullptr) std::cerr << "no fuzz target is named " << name << '\n';
  std::exit(name == nullptr ? 0 : 2);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    chosen_check({reinterpret_cast<const char*>(data), size});
  } catch (const normalign::Error&) {
    // Refusing bad input is right.
  }
  return 0;
}
