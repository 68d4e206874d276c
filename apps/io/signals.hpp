// Removes the unfinished output when a signal ends the process.
#pragma once

#include <csignal>

namespace aivfz {

/// Call once, from the main thread. A signal that is ignored, as under nohup, stays ignored.
void install_signal_handlers();

/// Names the one file to remove, or none with nullptr. The text must outlive its turn.
void remove_on_signal(const char* path);

/// Holds signals back, so that a file and remove_on_signal() change in one step.
class DeferSignals {
 public:
  DeferSignals();
  DeferSignals(const DeferSignals&) = delete;
  DeferSignals& operator=(const DeferSignals&) = delete;
  ~DeferSignals();

 private:
  sigset_t previous_{};
};

}  // namespace aivfz
