#pragma once

// The whole public API.
#include "normalign/alignment.hpp"
#include "normalign/bands.hpp"
#include "normalign/blocks.hpp"
#include "normalign/cooptimal.hpp"
#include "normalign/decimal.hpp"
#include "normalign/ensemble.hpp"
#include "normalign/error.hpp"
#include "normalign/execution.hpp"
#include "normalign/global.hpp"
#include "normalign/local.hpp"
#include "normalign/output.hpp"
#include "normalign/plot.hpp"
#include "normalign/scoring.hpp"
#include "normalign/sequence.hpp"
#include "normalign/subopt.hpp"
#include "normalign/tune.hpp"
