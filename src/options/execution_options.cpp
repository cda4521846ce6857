#include "normalign/execution.hpp"
#include "options/tables.hpp"
#include "runtime/threads.hpp"
#include "simd/dispatch.hpp"

namespace normalign {

OptionTable options_of(Execution& execution) {
  std::vector<std::pair<std::string, Simd>> sets = {{"auto", Simd::kAuto}};
  for (const Simd set : {Simd::kAvx512, Simd::kAvx2, Simd::kSse4, Simd::kNeon, Simd::kScalar}) {
    sets.emplace_back(simd_name(set), set);
  }
  OptionTable table;
  detail::add_group(table, "Running",
                    {
                        {execution.threads,
                         {.name = "threads",
                          .letter = 't',
                          .help = "threads to use",
                          .default_text = "0, for all allowed cores",
                          .most = detail::kMostThreads}},
                        {execution.simd, sets, {.name = "simd", .help = "instruction set"}},
                    });
  return table;
}

void validate(const Execution& execution) { detail::resolve_simd(execution.simd); }

}  // namespace normalign
