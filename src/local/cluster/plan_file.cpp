#include "local/cluster/plan_file.hpp"

#include <algorithm>

#include "local/cluster/job_identity.hpp"
#include "normalign/error.hpp"

namespace normalign::detail {
namespace {

constexpr std::int64_t kPlanVersion = 1;

bool is_chain_of(const LocalProblem& problem, const AnchorChain& guide) {
  const auto goes_back = [](const Anchor& a, const Anchor& b) {
    return b.row < a.row || b.column < a.column || b.end_row() < a.end_row() ||
           b.end_column() < a.end_column();
  };
  return !guide.empty() && fits(problem, spanning(guide.front().box(), guide.back().box())) &&
         std::ranges::adjacent_find(guide, goes_back) == guide.end() &&
         std::ranges::all_of(guide, [&](const Anchor& anchor) { return fits(problem, anchor); });
}

}  // namespace

void write_plan(std::ostream& out, Search& search) {
  search.require(Task::kParts);
  const std::vector<AnchorChain> backbone = search.backbone();
  JobFileWriter file(out, "plan", kPlanVersion, header_of(search));
  file.write("counts", {search.seeds_met()});
  for (const AnchorChain& guide : backbone) {
    file.write("guide", {std::ssize(guide)});
    for (const Anchor& anchor : guide)
      file.write("seed", {anchor.row, anchor.column, anchor.length, anchor.score});
  }
  file.finish();
}

PartPlan read_plan(const std::string& path) {
  LineReader lines(path);
  JobFileReader in(lines, "plan", kPlanVersion);
  PartPlan plan{in.header(true), in.expect<1>("counts")[0]};
  while (in.next_is("guide")) {
    const auto [count] = in.numbers<1>();
    AnchorChain& guide = plan.backbone.emplace_back();
    while (in.next_is("seed")) guide.push_back(in.anchor());
    in.require(std::ssize(guide) == count);
  }
  in.finish();
  return plan;
}

void check_plan(const PartPlan& plan, const std::string& path, const JobHeader& own,
                const LocalProblem& problem) {
  const auto refuse_if = [&](bool is_refused, const std::string& cause) {
    if (is_refused) throw InputError(path + ": the plan " + cause);
  };
  refuse_if(plan.header.sequences_checksum != own.sequences_checksum,
            "was made from other sequences, or with another --strand or --soft-mask");
  refuse_if(plan.header.options_checksum != own.options_checksum,
            "was made with other scores or search options");
  for (const AnchorChain& guide : plan.backbone)
    refuse_if(!is_chain_of(problem, guide), "has a place outside the sequences");
}

}  // namespace normalign::detail
