// The help of each function's keywords, for its docstring.

#include "bridge.hpp"
#include "normalign/normalign.hpp"

namespace normalign::python {
namespace {

/// For each flag of the structs, its help and its default.
template <class... Options>
nb::dict help_of() {
  nb::dict help;
  const auto add = [&](auto options) {
    for (const Option& option : options_of(options)) {
      nb::list choices;
      for (const std::string& choice : option.choices) choices.append(to_python(choice));
      help[option.name.c_str()] =
          nb::make_tuple(to_python(option.help), choices, to_python(option.default_text));
    }
  };
  add(Execution());
  (add(Options()), ...);
  return help;
}

nb::dict help_by_function() {
  nb::dict help;
  help["local"] = help_of<LocalOptions, LocalOutputs>();
  help["bands"] = help_of<LocalOptions>();
  help["tune"] = help_of<TuneOptions>();
  help["plot"] = help_of<PlotOptions>();
  help["write"] = help_of<LocalOutputs>();
  help["global_"] = help_of<GlobalOptions>();
  help["cooptimal"] = help_of<CooptimalOptions>();
  help["blocks"] = help_of<BlocksOptions>();
  help["subopt"] = help_of<SuboptOptions>();
  help["ensemble"] = help_of<EnsembleOptions>();
  return help;
}

}  // namespace

void bind_keyword_help(nb::module_& module) { module.def("keyword_help", help_by_function); }

}  // namespace normalign::python
