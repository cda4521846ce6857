#include "local/plan/memory_need.hpp"

#include <gtest/gtest.h>

#include <fstream>
#include <string>

#include "local/cases.hpp"
#include "local/search/search.hpp"
#include "runtime/memory.hpp"
#include "runtime/threads.hpp"

namespace normalign::detail {
namespace {

#if defined(__SANITIZE_ADDRESS__)
constexpr bool kIsSanitized = true;
#elif defined(__has_feature)
constexpr bool kIsSanitized = __has_feature(address_sanitizer);
#else
constexpr bool kIsSanitized = false;
#endif

double status_bytes(const std::string& field) {
  std::ifstream status("/proc/self/status");
  std::string word;
  while (status >> word && word != field) {
  }
  double kilobytes = 0;
  status >> kilobytes;
  return 1024 * kilobytes;
}

enum class Query { kSame, kClose, kDistant, kUnrelated, kShort, kSelf };

struct MemoryCase {
  std::string name;
  Query query;
  LocalOptions options;

  friend std::ostream& operator<<(std::ostream& out, const MemoryCase& own) {
    return out << own.name;
  }
};

class MemoryNeed : public testing::TestWithParam<MemoryCase> {};

TEST_P(MemoryNeed, IsWithinAQuarterOfThePeak) {
  if (kIsSanitized) GTEST_SKIP() << "the sanitizer has memory of its own";
  const Query kind = GetParam().query;
  const LocalOptions& options = GetParam().options;
  release_freed_memory();
  const double idle = status_bytes("VmRSS:");
  cases::Generator generate(1);
  Sequences targets;
  Sequences queries;
  for (const std::string record : {"a", "b", "c", "d"}) {
    targets.push_back({record, generate.residues(3'000'000)});
    if (kind == Query::kSelf) continue;
    const std::string& bases = targets.back().residues;
    queries.push_back({record, kind == Query::kSame    ? bases
                               : kind == Query::kClose ? generate.substituted(bases, 1)
                               : kind == Query::kDistant
                                   ? generate.mutated(bases, 250)
                                   : generate.residues(kind == Query::kShort ? 50 : 3'000'000)});
  }
  release_freed_memory();
  if (!(std::ofstream("/proc/self/clear_refs") << "5" << std::flush))
    GTEST_SKIP() << "this system cannot reset the peak";
  const Execution execution{.threads = 2};
  double need = 0;
  run_on_threads(execution, [&] {
    const bool is_self = kind == Query::kSelf;
    const Comparison sides{targets, is_self ? targets : queries, is_self};
    Search search(sides, options, execution);
    need = memory_need(search.options(), search.problem().model, targets, sides.queries, is_self);
    search.solve();
  });
  constexpr double kIdleCommand = 8e6;
  const double peak = status_bytes("VmHWM:") - idle + kIdleCommand;
  EXPECT_NEAR(need / peak, 1, 0.25) << need << " against " << peak;
}

INSTANTIATE_TEST_SUITE_P(
    Modes, MemoryNeed,
    testing::Values(MemoryCase{"DistantMap", Query::kDistant, {.preset = Preset::kGenome}},
                    MemoryCase{"CloseMap", Query::kClose, {.preset = Preset::kGenome}},
                    MemoryCase{"Seeded", Query::kUnrelated, {.min_match = 16}},
                    MemoryCase{"SeededOneToOne", Query::kClose, {.mask = Mask::kResidues}},
                    MemoryCase{"Spaced", Query::kShort, {.seed_mask = SeedMask::kCase}},
                    MemoryCase{"FixedBands", Query::kShort, {.fixed_bands = true}},
                    MemoryCase{"Exact", Query::kShort, {.exact = true}},
                    MemoryCase{
                        "ExactOneToOne", Query::kSame, {.mask = Mask::kResidues, .exact = true}},
                    MemoryCase{"HighThreshold", Query::kSelf, {.threshold = 0.2}},
                    MemoryCase{"Duplications", Query::kSelf, {.preset = Preset::kDuplications}}),
    [](const auto& each) { return each.param.name; });

}  // namespace
}  // namespace normalign::detail
