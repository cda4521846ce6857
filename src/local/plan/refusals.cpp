#include "local/plan/refusals.hpp"

#include <optional>
#include <string>
#include <utility>

#include "local/plan/bases_first.hpp"
#include "local/plan/plan.hpp"
#include "normalign/error.hpp"
#include "normalign/options.hpp"
#include "options/tables.hpp"

namespace normalign::detail {
namespace {

void refuse_if(bool is_refused, const std::string& why) {
  if (is_refused) throw UsageError(why);
}

}  // namespace

void check_options(const LocalOptions& options) {
  check_ranges_of(options);
  refuse_if(options.expect && !(*options.expect > 0), "--expect: must be above 0");
  refuse_if(options.expect && options.threshold,
            "--expect chooses the threshold; give it or --threshold, not both");
  refuse_if(options.exact && options.fixed_bands,
            "--exact and --fixed-bands are different searches; give one");
  refuse_if(options.fixed_bands && options.seed_mask != SeedMask::kNone,
            "--fixed-bands is the published heuristic, which has no --seed-mask");
  if (options.preset) return;  // It may yet supply what these need.
  refuse_if(options.trim_to_identity && !options.min_identity,
            "--trim-to-identity: needs --min-identity");
  refuse_if(
      options.degenerate && (!options.per_query || options.synteny || options.scoring.matrix),
      "--degenerate: needs --per-query without --synteny, and scores by --match and --mismatch");
}

ScoreModel checked_model(const LocalOptions& options, const Sequences& targets,
                         const Sequences& queries, bool is_self) {
  check_options(options);
  refuse_if(is_self && options.circular != Circular::kNone,
            "--circular: needs two inputs, since a circle matches itself at every turn");
  refuse_if(is_self && options.per_query && options.synteny,
            "--per-query: needs two inputs under --synteny, which a preset may have chosen");
  refuse_if(options.trim_to_identity && options.synteny && uses_up_residues(options.mask) &&
                options.seed_mask != SeedMask::kNone && !options.exact,
            "--trim-to-identity: a map (--synteny, a --seed-mask, and a --mask that uses up "
            "residues) cuts its rows by itself");
  ScoreModel model =
      make_score_model(options.scoring, Defaults::kNormalizedLocal, targets, queries);
  refuse_if(model.alphabet == Alphabet::kProtein && options.strand == Strands::kMinus,
            "--strand: protein has no minus strand");
  refuse_if(model.alphabet == Alphabet::kProtein && (options.mapping_quality || options.degenerate),
            std::string(options.degenerate ? "--degenerate" : "--mapping-quality") + ": needs DNA");
  refuse_if(options.fixed_bands && !model.is_plain_dna(),
            "--fixed-bands: needs DNA scored by --match and --mismatch; protein and --matrix use "
            "the exact search");
  if (kind_of(options, model) != SearchKind::kSpaced && !options.synteny &&
      !options.mapping_quality && options.seed_mask == SeedMask::kNone)
    return model;
  std::optional<ScoreModel> renumbered = with_bases_first(model);
  refuse_if(!renumbered, std::string(options.synteny ? "--synteny" : "a seeded search") +
                             ": needs DNA, and scores for A, C, G and T");
  return std::move(*renumbered);
}

void check_preset(const LocalOptions& options, Alphabet alphabet) {
  const char* const name = options.preset == Preset::kGenome  ? "genome"
                           : options.preset == Preset::kShort ? "short"
                                                              : "duplications";
  refuse_if(alphabet != Alphabet::kDna,
            std::string("--preset ") + name + ": needs DNA, not protein");
}

void check_task(Task task, const LocalOptions& options, const ScoreModel& model) {
  const SearchKind kind = kind_of(options, model);
  refuse_if(task != Task::kParts && kind == SearchKind::kExact,
            "--exact, protein, and --matrix without a seed flag use the exact search, which has no "
            "seeds or bands");
  refuse_if(task == Task::kMatches && kind == SearchKind::kSpaced,
            "--seed-mask and --matrix use spaced seeds, which are no exact matches");
  refuse_if(task == Task::kParts && options.per_query && options.synteny,
            "--per-query: under --synteny, which a preset may have chosen, each record is a "
            "search of its own; share out the records instead of making parts");
}

}  // namespace normalign::detail

void normalign::validate(const LocalOptions& options) { detail::check_options(options); }
