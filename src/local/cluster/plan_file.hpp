#pragma once

#include <iosfwd>
#include <string>
#include <vector>

#include "local/cluster/job_file.hpp"
#include "local/search/search.hpp"

// The file through which `plan` hands the parts of a map what each would otherwise find for itself.
// docs/cluster.md has the format.
namespace normalign::detail {

struct PartPlan {
  JobHeader header;
  std::int64_t seeds = 0;  ///< How many were met in finding the backbone.
  std::vector<AnchorChain> backbone;
};

/// Finds the search's backbone.
void write_plan(std::ostream& out, Search& search);
/// Throws InputError if the file is no plan, is of a later version, or is damaged or cut short.
PartPlan read_plan(const std::string& path);
/// Throws InputError unless the plan is for the search that has this header and problem.
void check_plan(const PartPlan& plan, const std::string& path, const JobHeader& own,
                const LocalProblem& problem);

}  // namespace normalign::detail
