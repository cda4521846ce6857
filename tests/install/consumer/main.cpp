#include <iostream>
#include <normalign/normalign.hpp>

int main(int argc, char** argv) {
  if (argc != 3) return 2;
  try {
    const normalign::Sequences targets = normalign::read_sequences(argv[1]);
    const normalign::Sequences queries = normalign::read_sequences(argv[2]);

    normalign::LocalOptions options;
    options.threshold = 0.05;
    options.scoring.soft_mask = true;
    const normalign::LocalResult result = normalign::local(targets, queries, options);

    normalign::write_alignments(std::cout, normalign::Format::kPaf, result.alignments, targets,
                                queries);
  } catch (const normalign::Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
