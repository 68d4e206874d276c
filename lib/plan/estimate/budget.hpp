// Time for choosing. It is reckoned from what each step usually takes, and never measured, so that
// the output is the same on every machine.
#pragma once

namespace aivf::detail {

struct Budget {
  float nanoseconds = 0;

  /// Pays for a step, if there is enough left.
  bool afford(float step) {
    if (step > nanoseconds) return false;
    nanoseconds -= step;
    return true;
  }
};

}  // namespace aivf::detail
