#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "normalign/local.hpp"

// Many query genomes against one target.
namespace normalign {

/// A genome that is read only when its turn comes.
struct Genome {
  std::string name;                                 ///< As the outputs call it.
  std::function<Sequences(const Execution&)> read;  ///< May be called from any thread.
  std::int64_t size = 0;  ///< Roughly its residues, or 0. Only small genomes run side by side.
};

/// A file's name less its extensions: "K12" for "data/K12.fna.gz". "query" for a pipe.
std::string genome_name(const std::string& source);

/// A genome for each source of read_sequences(). Files of one name get their folders before it.
/// Throws InputError if a file is missing, and UsageError if one is given twice.
std::vector<Genome> genomes_of_files(const std::vector<std::string>& sources);

/// A genome for each `sample#haplotype` that starts a record's name, in the order of first
/// appearance. The records are those of the sources, and then `records`. Large files wait in a
/// temporary one. Throws InputError for a name without '#'.
std::vector<Genome> genomes_by_name(const std::vector<std::string>& sources, Sequences records = {},
                                    const Execution& execution = {});

/// Is given each genome's records and result, in the genomes' order and never two at once.
using GenomeReceiver = std::function<void(const Genome&, const Sequences&, LocalResult&)>;

/// What local() gives for each genome alone. Only a few genomes are in memory at a time.
void local_each(const Index& index, const std::vector<Genome>& genomes, const LocalOptions& options,
                const GenomeReceiver& receive, const Execution& execution = {});

}  // namespace normalign
