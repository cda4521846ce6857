#pragma once

#include <cstdint>
#include <iosfwd>
#include <string>
#include <vector>

#include "normalign/local.hpp"

// One local search divided between machines. With null `queries`, it is local_self().
namespace normalign {

/// Does part `part` of `parts`, counted from 1, and writes its part file.
void search_part(std::ostream& out, std::int64_t part, std::int64_t parts, const Sequences& targets,
                 const Sequences* queries, const LocalOptions& options = {},
                 const Execution& execution = {});

/// Does once what every part of a genome map would repeat, and writes the plan file. The plan of
/// any other search spares its parts nothing.
void plan_parts(std::ostream& out, const Sequences& targets, const Sequences* queries,
                const LocalOptions& options = {}, const Execution& execution = {});

/// What search_part() writes, in less time and memory. Throws InputError if the plan is damaged, or
/// was made from other sequences or options.
void search_planned_part(std::ostream& out, const std::string& plan_path, std::int64_t part,
                         std::int64_t parts, const Sequences& targets, const Sequences* queries,
                         const LocalOptions& options = {}, const Execution& execution = {});

/// What local() gives, from the files of all the parts in any order. Throws InputError if one is
/// missing or damaged, or was made from other sequences or options.
LocalResult join_parts(const std::vector<std::string>& paths, const Sequences& targets,
                       const Sequences* queries, const LocalOptions& options = {},
                       const Execution& execution = {});

/// The paths in a file, one a line; "-" is standard input. Throws InputError if there is none.
std::vector<std::string> read_part_list(const std::string& path);

}  // namespace normalign
